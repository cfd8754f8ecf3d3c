import type { Backend } from "../backend/backend.js";
import type { Caller } from "../backend/caller.js";
import { claimOf, claimValue, isClaimReference } from "../access/claims.js";
import type { Operation } from "../access/role-view.js";
import type { Model } from "../catalog/model.js";
import type { Claims, RuleFilter } from "../config/config.js";
import type { Dialect } from "../providers/dialect.js";
import { rootAlias } from "../providers/statement.js";
import { never } from "../sql/conditions.js";
import type { Sql } from "../sql/sql.js";
import { parseValue } from "../values/codecs.js";
import { ValueError } from "../values/value-error.js";
import { itemOf, type Value, type ValueType } from "../values/value-type.js";
import type { OperandKind } from "./comparisons.js";
import { compileFilter, type FilterScope } from "./filter.js";

export function dialectOf(caller: Pick<Caller, "backend">, model: Model): Dialect {
  return caller.backend.providerOf(model).dialect;
}

const noFields = new Map<string, never>();

/** A client's filter, which sees only the columns, relations and related rows that its role may read. */
export function filterCondition(
  caller: Caller,
  model: Model,
  filter: unknown,
  { strict = false }: { readonly strict?: boolean } = {},
): Sql | undefined {
  if (filter === undefined || filter === null) return undefined;
  const scope: FilterScope = {
    dialect: dialectOf(caller, model),
    limits: caller.backend.limits,
    strict,
    fieldsOf: ({ name }) => {
      const view = caller.view.models.get(name);
      return { columns: view?.read?.columns ?? noFields, relations: view?.relations ?? noFields };
    },
    visible: (target, alias, depth) => ruleCondition(caller, target, "read", alias, depth),
    operand: (type, kind, operand) => readOperand(type, kind, operand, parseValue),
  };
  return compileFilter(scope, { model, alias: rootAlias, depth: 0, path: "where" }, filter);
}

/** The rows that the caller's role may touch by an operation; undefined when that is all of them. */
export function ruleCondition(
  caller: Caller,
  model: Model,
  operation: Operation,
  alias: Sql = rootAlias,
  depth = 0,
): Sql | undefined {
  const permission = caller.view.models.get(model.name)?.[operation];
  if (!permission) return never;
  if (!permission.where) return undefined;
  try {
    return compileRule(caller.backend, model, permission.where, caller.claims, alias, depth);
  } catch (error) {
    if (error instanceof UnusableClaim) return never;
    throw error;
  }
}

/** Stops the whole rule, as a `not` or an `or` around one comparison could otherwise let rows through. */
class UnusableClaim extends Error {}

/** Without `claims`, only checks the rule: each claim is then left out of the condition. */
export function compileRule(
  backend: Backend,
  model: Model,
  rule: RuleFilter,
  claims: Claims | undefined,
  alias: Sql = rootAlias,
  depth = 0,
): Sql {
  const scope: FilterScope = {
    dialect: dialectOf({ backend }, model),
    limits: backend.limits,
    strict: true,
    fieldsOf: (target) => target,
    visible: () => undefined,
    operand: (type, kind, operand) => {
      const usesClaim =
        isClaimReference(operand) || (Array.isArray(operand) && operand.some(isClaimReference));
      if (!usesClaim) return readOperand(type, kind, operand, parseValue);
      if (!claims) return undefined;
      const resolve = (item: unknown): unknown =>
        isClaimReference(item) ? claimOf(claims, item.$claim) : item;
      try {
        const resolved = Array.isArray(operand) ? operand.map(resolve) : resolve(operand);
        return readOperand(type, kind, resolved, claimValue);
      } catch (error) {
        throw error instanceof ValueError ? new UnusableClaim() : error;
      }
    },
  };
  return compileFilter(scope, { model, alias, depth, path: "where" }, rule);
}

function readOperand(
  type: ValueType,
  kind: OperandKind,
  operand: unknown,
  parse: (type: ValueType, wire: unknown) => Value,
): Value {
  const one = (itemType: ValueType, wire: unknown): Value => {
    if (wire === undefined || wire === null) throw new ValueError("null is no operand; see isNull.");
    return parse(itemType, wire);
  };
  if (kind === "flag") return one({ kind: "Boolean" }, operand);
  if (kind === "value") return one(type, operand);
  const items: unknown[] = Array.isArray(operand) ? operand : [operand];
  return items.map((item) => one(itemOf(type), item));
}
