import type { Column, Model, Relation } from "../catalog/model.js";
import { limitExceeded } from "../config/limits.js";
import type { Limits } from "../config/config.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { suggest } from "../errors/suggest.js";
import type { Dialect } from "../providers/dialect.js";
import { allOf, always, anyOf } from "../sql/conditions.js";
import { sql, trusted, type Sql } from "../sql/sql.js";
import { ValueError } from "../values/value-error.js";
import type { Value, ValueType } from "../values/value-type.js";
import { operatorsOf, type OperandKind } from "./comparisons.js";
import { hasRelated } from "./links.js";

/** What differs between a client's filter and a role's rule. */
export interface FilterScope {
  readonly dialect: Dialect;
  readonly limits: Limits;
  /** Whether a part that says nothing is an error, as it is wherever a filter guards something. */
  readonly strict: boolean;
  fieldsOf(model: Model): Pick<Model, "columns" | "relations">;
  /** Limits the related rows that the filter can see. */
  visible(model: Model, alias: Sql, depth: number): Sql | undefined;
  /** Undefined leaves the comparison out. */
  operand(type: ValueType, kind: OperandKind, operand: unknown): Value | undefined;
}

interface Place {
  readonly model: Model;
  readonly alias: Sql;
  /** How many subqueries enclose this place; it keeps their aliases apart. */
  readonly depth: number;
  readonly path: string;
}

/** Turns a filter, as the API takes it, into a condition on `place.alias`. */
export function compileFilter(scope: FilterScope, place: Place, filter: unknown): Sql {
  const { dialect } = scope;
  let parts = 0;

  function entriesOf(input: unknown, path: string): [string, unknown][] {
    if (input === null) throw badFilter(path, "null is no operand. To match NULL, use isNull: true.");
    if (typeof input !== "object" || Array.isArray(input)) throw badFilter(path, "Expected an object.");
    const entries = Object.entries(input).filter(([, value]) => value !== undefined);
    if (scope.strict && path !== place.path && entries.length === 0) {
      throw badFilter(path, "An operand is missing. Here that is an error, as it would match every row.");
    }
    parts += entries.length || 1;
    if (parts > scope.limits.maxFields) {
      throw limitExceeded(scope.limits, "maxFields", "The filter has too many conditions");
    }
    return entries;
  }

  /** Undefined when the input holds no condition. */
  function rowCondition(at: Place, input: unknown): Sql | undefined {
    const { columns, relations } = scope.fieldsOf(at.model);
    return present(
      entriesOf(input, at.path).map(([name, part]) => {
        const inner = { ...at, path: `${at.path}.${name}` };
        const column = columns.get(name);
        if (column) return columnCondition(inner, column, part);
        const relation = relations.get(name);
        if (relation) return relationCondition(inner, relation, part);
        if (name === "and" || name === "or" || name === "not") return logicalCondition(inner, name, part);
        const hint = suggest(name, [...columns.keys(), ...relations.keys()]);
        throw badFilter(at.path, `${at.model.name} has no field "${name}".${hint}`);
      }),
    );
  }

  function logicalCondition(at: Place, operator: string, input: unknown): Sql | undefined {
    if (operator === "not") {
      const condition = rowCondition(at, input);
      return condition && sql`not (${condition})`;
    }
    const filters: unknown[] = Array.isArray(input) ? input : [input];
    const conditions = filters.map((item, index) =>
      rowCondition({ ...at, path: `${at.path}.${index}` }, item),
    );
    if (operator === "and") return filters.length === 0 ? always : present(conditions);
    const given = conditions.filter((condition) => condition !== undefined);
    return given.length === 0 && filters.length > 0 ? undefined : anyOf(given);
  }

  function columnCondition(at: Place, column: Column, input: unknown): Sql | undefined {
    const operators = operatorsOf(column.type);
    return present(
      entriesOf(input, at.path).map(([name, given]) => {
        const operator = operators.get(name);
        if (!operator)
          throw badFilter(at.path, `"${name}" is no operator.${suggest(name, operators.keys())}`);
        try {
          if (given === null) throw new ValueError("null is no operand. To match NULL, use isNull: true.");
          const operand = scope.operand(column.type, operator.operand, given);
          if (operand === undefined) return undefined;
          return operator.condition(
            dialect.storage(column),
            dialect.reference(at.alias, column.info),
            operand,
          );
        } catch (error) {
          throw error instanceof ValueError ? badFilter(`${at.path}.${name}`, error.message) : error;
        }
      }),
    );
  }

  function relationCondition(at: Place, relation: Relation, input: unknown): Sql | undefined {
    const model = relation.target;
    const alias = trusted(`f${at.depth}`);
    const depth = at.depth + 1;
    const exists = (condition: Sql | undefined): Sql =>
      hasRelated(dialect, relation, at.alias, alias, [scope.visible(model, alias, depth), condition]);
    if (relation.kind !== "children") {
      const condition = rowCondition({ model, alias, depth, path: at.path }, input);
      return condition ? exists(condition) : isEmpty(input) ? exists(undefined) : undefined;
    }
    return present(
      entriesOf(input, at.path).map(([quantifier, part]) => {
        // `some: {}` and `none: {}` ask whether there are any rows, so they are never a missing operand.
        const path = `${at.path}.${quantifier}`;
        const condition = isEmpty(part) ? undefined : rowCondition({ model, alias, depth, path }, part);
        if (!["some", "every", "none"].includes(quantifier)) {
          throw badFilter(at.path, `Expected some, every or none, not "${quantifier}".`);
        }
        if (!condition && !isEmpty(part)) return undefined;
        if (quantifier === "some") return exists(condition);
        if (quantifier === "none") return sql`not ${exists(condition)}`;
        return condition ? sql`not ${exists(sql`(${condition}) is not true`)}` : always;
      }),
    );
  }

  return allOf([rowCondition(place, filter)]);
}

function present(conditions: readonly (Sql | undefined)[]): Sql | undefined {
  return conditions.some((condition) => condition !== undefined) ? allOf(conditions) : undefined;
}

function isEmpty(input: unknown): boolean {
  return typeof input === "object" && input !== null && Object.keys(input).length === 0;
}

function badFilter(path: string, problem: string): RowgateError {
  return new RowgateError("BAD_INPUT", `In ${path}: ${problem}`);
}
