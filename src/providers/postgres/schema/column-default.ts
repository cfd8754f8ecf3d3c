import type { ColumnInfo } from "../../../catalog/table-info.js";
import { fitValue, parseValue } from "../../../values/codecs.js";
import { ValueError } from "../../../values/value-error.js";
import type { ValueType } from "../../../values/value-type.js";
import type { Native } from "../values/native.js";
import { textDecoder } from "../codecs/text-decoder.js";

const cast = String.raw`::(?:[\w .]|"[^"]*"|\([\d,]+\)|\[\])+`;
const nullConstant = new RegExp(`^NULL(?:${cast})?$`);
const quotedConstant = new RegExp(`^'((?:[^']|'')*)'${cast}$`);
const bareConstant = new RegExp(String.raw`^(?:([\d.]+|true|false)|\(([\d.]+)\)${cast})$`);

/** Reads a default as `pg_get_expr` prints it. */
export function columnDefault(
  expression: string | null,
  type: ValueType,
  native: Native,
): ColumnInfo["default"] {
  if (expression === null || nullConstant.test(expression)) return undefined;
  const [, bare, converted] = bareConstant.exec(expression) ?? [];
  const text = quotedConstant.exec(expression)?.[1]?.replaceAll("''", "'") ?? bare ?? converted;
  if (text === undefined || native.largeObject) return {};
  try {
    return { value: fitValue(type, parseValue(type, textDecoder(type, native)(text))) };
  } catch (error) {
    // The database would convert this constant first, so only it knows the value.
    if (error instanceof ValueError) return {};
    throw error;
  }
}
