import type { Cell } from "../../../sql/sql.js";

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
