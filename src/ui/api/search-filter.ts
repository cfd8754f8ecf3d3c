import { RowgateError } from "../../errors/rowgate-error.js";
import { attempt } from "../../sets/holder-state.js";
import { fitValue, parseText } from "../../values/codecs.js";
import type { ValueType } from "../../values/value-type.js";
import type { Variables } from "./client.js";
import type { Model } from "./models.js";

const matchedWhole = new Set(["Int", "BigInt", "Numeric", "UUID", "Date", "Enum"]);

export function isSortable(type: ValueType | undefined): boolean {
  return type !== undefined && !["Blob", "JSON", "Point", "List"].includes(type.kind);
}

/** Rows in which each word of `text` is part of a text field, or is the whole of a number, a day or an enum. */
export function searchFilter(model: Model, fields: readonly string[], text: string): Variables | undefined {
  const holders = model.row.holders.filter(({ id }) => fields.includes(id));
  const words = text.split(/\s+/).filter(Boolean);
  const matches = (word: string): Variables[] =>
    holders.flatMap<Variables>(({ id, type }) => {
      if (type.kind === "String") return { [id]: { icontains: word } };
      const value = matchedWhole.has(type.kind)
        ? attempt(() => fitValue(type, parseText(type, word)))
        : undefined;
      return value === undefined || value instanceof RowgateError ? [] : { [id]: { eq: value } };
    });
  return words.length === 0 ? undefined : { and: words.map((word) => ({ or: matches(word) })) };
}
