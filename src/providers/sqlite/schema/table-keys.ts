import type { Database } from "better-sqlite3";
import type { ForeignKeyInfo, TableInfo } from "../../../catalog/table-info.js";
import { foldName } from "../../../sql/lexer.js";
import { columnsOf, indexColumnsOf, indexesOf, primaryKeyOf, referencesOf } from "./pragmas.js";

interface Indexes extends Pick<TableInfo, "uniqueKeys" | "indexes"> {
  /** Whether the primary key is the row id under another name, which needs no index. */
  readonly keyIsRowId: boolean;
}

export function describeIndexes(database: Database, table: string, primaryKey: readonly string[]): Indexes {
  const listed = indexesOf(database, table).filter(({ partial }) => !partial);
  const keyIsRowId = primaryKey.length === 1 && !listed.some(({ origin }) => origin === "pk");
  const indexes = keyIsRowId ? [primaryKey] : [];
  const uniqueKeys: string[][] = [];
  const identity = (columns: readonly string[]): string => JSON.stringify(columns.toSorted());
  const seen = new Set([identity(primaryKey)]);
  for (const { name, unique } of listed) {
    const parts = indexColumnsOf(database, name);
    const leading = parts.slice(0, [...parts, null].indexOf(null)) as string[];
    if (leading.length > 0) indexes.push(leading);
    if (!unique || leading.length < parts.length || seen.has(identity(leading))) continue;
    seen.add(identity(leading));
    uniqueKeys.push(leading);
  }
  return { keyIsRowId, indexes, uniqueKeys };
}

function actionOf(action: string): ForeignKeyInfo["onDelete"] {
  if (action === "CASCADE") return "cascade";
  return action.startsWith("SET") ? "set" : "refuse";
}

/** `tableNames` is by folded name: a reference may spell its target in any case, and may name no column. */
export function describeForeignKeys(
  database: Database,
  table: string,
  tableNames: ReadonlyMap<string, string>,
  warn: (warning: string) => void,
): ForeignKeyInfo[] {
  const references = referencesOf(database, table);
  return references.flatMap((first, index) => {
    if (references[index - 1]?.id === first.id) return [];
    const parts = references.filter(({ id }) => id === first.id);
    const name = tableNames.get(foldName(first.table));
    const known = name === undefined ? [] : columnsOf(database, name);
    const targetColumns =
      first.to === null
        ? primaryKeyOf(known)
        : parts.flatMap(
            ({ to }) => known.find((column) => foldName(column.name) === foldName(to ?? ""))?.name ?? [],
          );
    if (name === undefined || targetColumns.length !== parts.length) {
      warn(
        `A foreign key of "${table}" is skipped: "${first.table}" or the key that it refers to does not exist.`,
      );
      return [];
    }
    return {
      columns: parts.map(({ from }) => from),
      target: { name },
      targetColumns,
      onDelete: actionOf(first.on_delete),
      onUpdate: actionOf(first.on_update),
    };
  });
}
