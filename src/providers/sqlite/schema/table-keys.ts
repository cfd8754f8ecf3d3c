import type { Database } from "better-sqlite3";
import type { ForeignKeyInfo, KeyIndex, TableInfo } from "../../../catalog/table-info.js";
import { foldName } from "../../../sql/lexer.js";
import { columnEqualities, equalityOf, indexEquality } from "./collations.js";
import { columnsOf, indexColumnsOf, indexesOf, primaryKeyOf, referencesOf } from "./pragmas.js";

interface Indexes extends Pick<TableInfo, "uniqueKeys" | "keyIndexes" | "indexes"> {
  /** Whether the primary key is the row id under another name, which needs no index. */
  readonly keyIsRowId: boolean;
  /** By column, the collations of the indexes that hold it. */
  readonly collations: ReadonlyMap<string | null, readonly (string | undefined)[]>;
}

export function describeIndexes(database: Database, table: string, primaryKey: readonly string[]): Indexes {
  const listed = indexesOf(database, table).filter(({ partial }) => !partial);
  const keyIsRowId = primaryKey.length === 1 && !listed.some(({ origin }) => origin === "pk");
  const indexes = keyIsRowId ? [primaryKey] : [];
  const uniqueKeys: string[][] = [];
  const identity = (columns: readonly string[]): string => JSON.stringify(columns.toSorted());
  const seen = new Set([identity(primaryKey)]);
  const collations = new Map<string | null, (string | undefined)[]>();
  const ownEquality = columnEqualities(database, table);
  const keyIndexes: KeyIndex[] = [];
  for (const { name, unique, origin } of listed) {
    const parts = indexColumnsOf(database, name);
    for (const part of parts)
      collations.set(part.name, [...(collations.get(part.name) ?? []), equalityOf(part.coll).collation]);
    const names = parts.map((part) => part.name);
    const leading = names.slice(0, [...names, null].indexOf(null)) as string[];
    if (leading.length > 0) indexes.push(leading);
    if (!unique || leading.length < parts.length) continue;
    const equalities = parts.map((part) => indexEquality(part.coll, ownEquality(part.name ?? "")));
    keyIndexes.push({ isPrimary: origin === "pk", columns: leading, equalities });
    if (seen.has(identity(leading))) continue;
    seen.add(identity(leading));
    uniqueKeys.push(leading);
  }
  const differs = keyIndexes.some(({ equalities }) => equalities.some(Boolean));
  return { keyIsRowId, collations, indexes, uniqueKeys, ...(differs && { keyIndexes }) };
}

/**
 * A reference that names no columns is checked through the primary key's index. Any other needs an index with
 * the columns' own collations; without one SQLite refuses writes, and the index that there is serves for reads.
 */
function referenceEqualities(
  { keyIndexes = [] }: Indexes,
  columns: readonly string[],
  namesColumns: boolean,
): Pick<ForeignKeyInfo, "equalities"> {
  const usable = keyIndexes.filter(
    (index) =>
      (namesColumns || index.isPrimary) &&
      index.columns.length === columns.length &&
      columns.every((name) => index.columns.includes(name)),
  );
  const [index] = usable;
  if (!index || usable.some(({ equalities }) => !equalities.some(Boolean))) return {};
  return { equalities: columns.map((name) => index.equalities[index.columns.indexOf(name)]) };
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
      ...referenceEqualities(
        describeIndexes(database, name, primaryKeyOf(known)),
        targetColumns,
        first.to !== null,
      ),
      onDelete: actionOf(first.on_delete),
      onUpdate: actionOf(first.on_update),
    };
  });
}
