import type { Comparison, Storage, TextMatch } from "../providers/dialect.js";
import { never } from "../sql/conditions.js";
import { sql, type Sql } from "../sql/sql.js";
import { ValueError } from "../values/value-error.js";
import type { Value, ValueType } from "../values/value-type.js";

/** What an operator takes: one value of the column's type, a list of them, a list of its items, or a flag. */
export type OperandKind = "value" | "values" | "items" | "flag";

export interface Operator {
  readonly operand: OperandKind;
  readonly description: string;
  readonly condition: (storage: Storage, reference: Sql, operand: Value) => Sql;
}

function comparing(comparison: Comparison, description: string): Operator {
  return {
    operand: "value",
    description,
    condition: (storage, reference, operand) => storage.compare(reference, comparison, operand),
  };
}

function matching(match: TextMatch, description: string): Operator {
  return {
    operand: "value",
    description,
    condition: (storage, reference, operand) => {
      const text = operand as string;
      if (match.endsWith("like") && endsInEscape(text)) {
        throw new ValueError("A pattern cannot end in a lone backslash. Write two for a backslash itself.");
      }
      return storage.match(reference, match, text);
    },
  };
}

function endsInEscape(pattern: string): boolean {
  let start = pattern.length;
  while (pattern[start - 1] === "\\") start--;
  return (pattern.length - start) % 2 === 1;
}

function holding(quantity: "all" | "any", description: string): Operator {
  return {
    operand: "items",
    description,
    condition: (storage, reference, items) => storage.holds(reference, quantity, items as Value[]),
  };
}

function oneOf(storage: Storage, reference: Sql, operand: Value): Sql {
  const operands = operand as Value[];
  return operands.length === 0 ? never : storage.oneOf(reference, operands);
}

function nullTest(storage: Storage, reference: Sql, isNull: boolean): Sql {
  return (
    storage.isNull?.(reference, isNull) ??
    (isNull ? sql`${reference} is null` : sql`${reference} is not null`)
  );
}

const nullness: Record<string, Operator> = {
  isNull: {
    operand: "flag",
    description: "True matches NULL, and false every other value.",
    condition: (storage, reference, isNull) => nullTest(storage, reference, isNull === true),
  },
};

const equality = { eq: comparing("=", "Equal to."), ne: comparing("<>", "Not equal to, and not NULL.") };

const order: Record<string, Operator> = {
  lt: comparing("<", "Less than."),
  lte: comparing("<=", "Less than or equal to."),
  gt: comparing(">", "Greater than."),
  gte: comparing(">=", "Greater than or equal to."),
  in: { operand: "values", description: "Equal to one of these.", condition: oneOf },
  notIn: {
    operand: "values",
    description: "Equal to none of these, and not NULL.",
    condition: (storage, reference, operand) =>
      (operand as Value[]).length === 0
        ? nullTest(storage, reference, false)
        : sql`not (${oneOf(storage, reference, operand)})`,
  },
};

const text: Record<string, Operator> = {
  contains: matching("contains", "Holds this text, in the same case."),
  startsWith: matching("startsWith", "Starts with this text, in the same case."),
  endsWith: matching("endsWith", "Ends with this text, in the same case."),
  icontains: matching("icontains", "Holds this text, in any case."),
  like: matching("like", "Matches a pattern in which % is any text, _ one character and \\ the escape."),
  ilike: matching("ilike", "As `like`, in any case."),
};

const list = {
  contains: holding("all", "Holds all of these items."),
  overlaps: holding("any", "Holds at least one of these items."),
};

function table(...groups: Record<string, Operator>[]): ReadonlyMap<string, Operator> {
  return new Map([...groups, nullness].flatMap((group) => Object.entries(group)));
}

const orderedOperators = table(equality, order);
const operatorsByKind: Partial<Record<ValueType["kind"], ReadonlyMap<string, Operator>>> = {
  Blob: table(),
  JSON: table(equality),
  Point: table(equality),
  List: table(equality, list),
  String: table(equality, order, text),
};

/** The operators that a column's filter takes. The schema's filter types are made from these. */
export function operatorsOf(type: ValueType): ReadonlyMap<string, Operator> {
  return operatorsByKind[type.kind] ?? orderedOperators;
}

export function isSortable(type: ValueType): boolean {
  return operatorsOf(type).has("lt");
}
