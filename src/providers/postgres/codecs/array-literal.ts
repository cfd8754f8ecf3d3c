import type { Cell } from "../../../sql/sql.js";
import { ValueError } from "../../../values/value-error.js";

export function hexLiteral(bytes: Uint8Array): string {
  return `\\x${Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString("hex")}`;
}

function writeItem(item: Cell): string {
  if (item === null) return "NULL";
  if (typeof item === "object") return `"\\${hexLiteral(item)}"`;
  return typeof item === "string" ? `"${item.replace(/["\\]/g, "\\$&")}"` : String(item);
}

export function writeArray(items: readonly Cell[], delimiter = ","): string {
  return `{${items.map(writeItem).join(delimiter)}}`;
}

/** Reads an array as PostgreSQL prints it. */
export function readArray(text: string, delimiter = ","): (string | null)[] {
  // Bounds come first when they do not start at one, as in [0:1]={a,b}.
  let position = text.indexOf("{") + 1;
  if (position === 0 || text[position] === "{") {
    throw new ValueError(
      "Expected an array of one dimension. Set the column's type to String to read it as text.",
    );
  }
  const items: (string | null)[] = [];
  const last = text.length - 1;
  while (position < last) {
    let end = position;
    if (text[position] === '"') {
      for (end++; end < last && text[end] !== '"'; end++) if (text[end] === "\\") end++;
      items.push(text.slice(position + 1, end++).replace(/\\(.)/gs, "$1"));
    } else {
      while (end < last && text[end] !== delimiter) end++;
      const item = text.slice(position, end);
      items.push(item === "NULL" ? null : item);
    }
    position = end + 1;
  }
  return items;
}
