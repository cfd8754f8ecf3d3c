import { bind, sql, trusted, type Sql } from "../../../sql/sql.js";
import { fitValue } from "../../../values/codecs.js";
import { ValueError } from "../../../values/value-error.js";
import { itemOf, type Value, type ValueType } from "../../../values/value-type.js";
import type { Comparison, Storage } from "../../dialect.js";
import { writeArray } from "../codecs/array-literal.js";
import { castTo, operatorsOf, type Native } from "./native.js";
import { textEncoder } from "../codecs/text-encoder.js";

/** The casts that bring a column and an operand to one type that has operators. */
interface Casts {
  readonly column: string;
  readonly operand: string;
}

function castsFor(type: ValueType, { builtin, base, ordered, castToCompare }: Native): Casts {
  const suffix = type.kind === "List" ? "[]" : "";
  const both = (name: string): Casts => ({ column: `::${name}${suffix}`, operand: `::${name}${suffix}` });
  if (builtin === "json") return both("jsonb");
  if (builtin === "point") return { ...both("text"), operand: `::point${suffix}::text${suffix}` };
  if (builtin === "oid") return both("int8");
  if (!ordered || builtin === "char") return both("text");
  const column = castToCompare ? both(base).column : "";
  if (builtin === "money") return { column, operand: `::numeric${suffix}::money${suffix}` };
  // An index can still be used when the operand has these wider types.
  if (suffix === "" && (builtin === "int2" || builtin === "int4")) return { column, operand: "::int8" };
  if (suffix === "" && builtin === "name") return { column, operand: "::text" };
  return { column, operand: both(base).operand };
}

function fits(type: ValueType, value: Value): boolean {
  try {
    fitValue(type, value);
    return true;
  } catch (error) {
    if (error instanceof ValueError) return false;
    throw error;
  }
}

/** Tells whether casting an operand to the column's type leaves its value unchanged. */
function castKeeps(type: ValueType, { builtin }: Native): (operand: Value) => boolean {
  const item = itemOf(type);
  if (builtin === "money") return (value) => /^-?\d{1,15}(\.|$)/.test(value as string) && fits(item, value);
  if (builtin === "float4" || (builtin === "int2" && type.kind === "List"))
    return (value) => fits(item, value);
  return () => true;
}

const endsWithoutZone = /(^|T)[\d:.]+$/;

/** Gives a time the zone, or the lack of one, that its column has, so that the session's zone plays no part. */
function zoneAligner(type: ValueType): (operand: Value) => Value {
  const item = itemOf(type);
  if (item.kind !== "Time" && item.kind !== "DateTime") return (value) => value;
  if (!item.zoned) return (value) => fitValue({ kind: item.kind, zoned: false }, value);
  return (value) => (endsWithoutZone.test(value as string) ? `${value as string}Z` : value);
}

const beyondMicroseconds = /(?<=\.\d{6})\d*[1-9]\d*/;

/** Compares with a time that lies between two microseconds. `cut` is the one of them nearer to zero. */
function compareBetween(column: Sql, comparison: Comparison, cut: Sql, isNegative: boolean): Sql {
  const below = isNegative ? sql`${column} < ${cut}` : sql`${column} <= ${cut}`;
  const above = isNegative ? sql`${column} >= ${cut}` : sql`${column} > ${cut}`;
  if (comparison === "=") return sql`(${below} and ${above})`;
  if (comparison === "<>") return sql`(${below} or ${above})`;
  return comparison.startsWith("<") ? below : above;
}

export function comparisons(type: ValueType, native: Native): Pick<Storage, "compare" | "oneOf" | "holds"> {
  const item = itemOf(type);
  const casts = castsFor(type, native);
  const [columnCast, operandCast] = [trusted(casts.column), trusted(casts.operand)];
  const arrayCast = trusted(casts.operand.replaceAll(/(?<!^)(?=::)|$/g, "[]"));
  const wideCast = castTo(
    (item.kind === "Float" ? "float8" : "numeric") + (type.kind === "List" ? "[]" : ""),
  );
  const operators = operatorsOf(native);
  const isKept = castKeeps(type, native);
  const align = zoneAligner(type);
  const encode = textEncoder(item, native);
  const spell = (operand: Value): string => encode(align(operand));
  const isTime = item.kind === "Time" || item.kind === "DateTime" || item.kind === "Duration";
  const isTooFine = (text: string): boolean => isTime && beyondMicroseconds.test(text);
  const delimiter = casts.operand.startsWith("::text") ? "," : native.delimiter;

  function spellList(items: readonly (Value | null)[]): string {
    const texts = items.map((operand) => (operand === null ? null : spell(operand)));
    if (texts.some((text) => text !== null && isTooFine(text))) {
      throw new ValueError("Expected at most six digits in a fraction of a second.");
    }
    return writeArray(texts, delimiter);
  }

  function compareList(reference: Sql, operator: string, items: readonly (Value | null)[]): Sql {
    const usual = items.every((operand) => operand === null || isKept(operand));
    const [left, right] = usual ? [columnCast, operandCast] : [wideCast, wideCast];
    return sql`${reference}${left} ${trusted(operator)} ${bind(spellList(items))}${right}`;
  }

  return {
    compare(reference, comparison, operand) {
      if (type.kind === "List") return compareList(reference, comparison, operand as readonly Value[]);
      const text = spell(operand);
      if (isTooFine(text)) {
        const cut = sql`${bind(text.replace(beyondMicroseconds, ""))}${operandCast}`;
        return compareBetween(reference, comparison, cut, item.kind === "Duration" && /-[\d.]+S/.test(text));
      }
      const [left, right] = isKept(operand) ? [columnCast, operandCast] : [wideCast, wideCast];
      const by = (operator: Sql): Sql => sql`${reference}${left} ${operator} ${bind(text)}${right}`;
      if (comparison !== "<>") return by(operators[comparison]);
      return native.operators ? sql`not (${by(operators["="])})` : by(sql`<>`);
    },
    oneOf(reference, operands) {
      if (type.kind === "List") {
        const lists = bind(writeArray(operands.map((list) => spellList(list as readonly Value[]))));
        return sql`${reference}${columnCast} in (select list${operandCast} from unnest(${lists}::text[]) as list)`;
      }
      if (native.builtin === "money" && !operands.every(isKept)) {
        return sql`${reference}::numeric = any (${bind(writeArray(operands.map(spell)))}::numeric[])`;
      }
      const texts = operands.filter(isKept).map(spell);
      const possible = texts.filter((text) => !isTooFine(text));
      // Against an empty array a NULL would compare as false, which `not` would turn into a match.
      if (possible.length === 0) return sql`${reference} <> ${reference}`;
      return sql`${reference}${columnCast} ${operators["="]} any (${bind(writeArray(possible, delimiter))}${arrayCast})`;
    },
    holds: (reference, quantity, items) => compareList(reference, quantity === "all" ? "@>" : "&&", items),
  };
}
