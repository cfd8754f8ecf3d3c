import { sql } from "../../../sql/sql.js";
import type { TableName } from "../../feed.js";
import type { Session } from "../../provider.js";

/** SQLite keeps no list of what a view reads, so this takes every table whose name is in its text. */
export async function viewDependencies(session: Session, view: TableName): Promise<TableName[]> {
  const rows = await session.rows(
    sql`select name, type, sql from sqlite_schema where type in ('table', 'view')`,
  );
  const objects = rows.map(([name, type, text]) => ({
    name: String(name),
    text: type === "view" ? String(text).toLowerCase() : "",
  }));
  const read = new Set(objects.filter(({ name }) => name === view.name));
  for (const { text } of read) {
    for (const object of objects) if (mentions(text, object.name.toLowerCase())) read.add(object);
  }
  return [...read].map(({ name }) => ({ name }));
}

function mentions(text: string, name: string): boolean {
  const pieces = text.replaceAll('""', '"').split(name);
  return pieces.some(
    (piece, index) => index > 0 && !/^\w/.test(piece) && !/\w$/.test(pieces[index - 1] ?? ""),
  );
}
