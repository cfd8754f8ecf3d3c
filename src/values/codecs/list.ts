import { stringifyExactJson } from "../exact-json.js";
import { splitArrayLiteral } from "../syntax/array-literal.js";
import { expected, ValueError } from "../value-error.js";
import type { ListType, Value, ValueType } from "../value-type.js";
import { type Codec, order } from "./codec.js";
import { nameOfLabel } from "./enum.js";
import { readJson } from "./json.js";

type List = readonly (Value | null)[];

function mapItems<T>(items: readonly (T | null)[], convert: (item: T) => Value): List {
  return Array.from(items, (item, index) => {
    try {
      return item === null ? null : convert(item);
    } catch (error) {
      throw error instanceof ValueError ? new ValueError(`Item ${index + 1}: ${error.message}`) : error;
    }
  });
}

export function createListCodec(
  codecOf: (type: ValueType) => Codec<Value, ValueType>,
): Codec<List, ListType> {
  function parse(wire: unknown, { item }: ListType): List {
    if (!Array.isArray(wire)) throw expected("a list", wire);
    return mapItems<unknown>(wire, (value) => codecOf(item).parse(value, item));
  }

  return {
    parse,
    fit: (list, { item }) => mapItems(list, (value) => codecOf(item).fit?.(value, item) ?? value),
    parseText(text, type) {
      const trimmed = text.trim();
      if (trimmed.startsWith("[") && trimmed.endsWith("]")) return parse(readJson(trimmed), type);
      const items = splitArrayLiteral(trimmed);
      if (!items) throw expected('a list of one dimension, such as "[1,2]" or "{1,2}"', text);
      const { item } = type;
      // PostgreSQL writes an enum's labels.
      const named = (piece: string): string | undefined =>
        item.kind === "Enum" ? nameOfLabel(item, piece) : undefined;
      return mapItems(items, (piece) => named(piece) ?? codecOf(item).parseText(piece, item));
    },
    format: (list) => stringifyExactJson(list),
    // As in PostgreSQL: item by item with NULLs last, and then by length.
    compare(a, b, { item }) {
      for (let index = 0; index < Math.min(a.length, b.length); index++) {
        const [left, right] = [a[index] ?? null, b[index] ?? null];
        const result =
          left === null || right === null
            ? Number(left === null) - Number(right === null)
            : codecOf(item).compare(left, right, item);
        if (result !== 0) return result;
      }
      return order(a.length, b.length);
    },
  };
}
