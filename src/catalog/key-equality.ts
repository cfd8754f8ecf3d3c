import type { Column } from "./model.js";
import type { ColumnInfo, ColumnPair, Equality, ForeignKeyInfo, KeyIndex, TableInfo } from "./table-info.js";

// An index may have another collation than its column, and then the index decides which keys are the same.

/** `identity` finds or orders rows by a key. `conflict` finds the row that a new one would collide with. */
type Purpose = "identity" | "conflict";

/** The index that decides for these columns: the primary key's, or else the one that takes most values as equal. */
function decidingIndex(
  table: TableInfo,
  columns: readonly ColumnInfo[],
  purpose: Purpose,
): KeyIndex | undefined {
  const covered = (table.keyIndexes ?? []).filter((index) =>
    index.columns.every((name) => columns.some((column) => column.name === name)),
  );
  const whole = covered.filter((index) => index.columns.length === columns.length);
  const primary = purpose === "identity" ? whole.find(({ isPrimary }) => isPrimary) : undefined;
  const looseness = (index: KeyIndex): number =>
    columns.filter((column) => (equalityIn(index, column) ?? column).isLoose).length;
  return primary ?? (whole.length > 0 ? whole : covered).sort((a, b) => looseness(b) - looseness(a))[0];
}

function equalityIn(index: KeyIndex | undefined, { name }: ColumnInfo): Equality | undefined {
  return index?.equalities[index.columns.indexOf(name)];
}

function withEquality(column: ColumnInfo, equality: Equality | undefined): ColumnInfo {
  return equality ? { ...column, collation: undefined, isLoose: false, ...equality } : column;
}

const keyedColumns = new WeakMap<Column, Map<Equality, Column>>();

/** The columns of a unique key as its index compares them. Use the result only to compare and to order. */
export function asKey(
  table: TableInfo,
  columns: readonly Column[],
  purpose: Purpose = "identity",
): readonly Column[] {
  if (!table.keyIndexes) return columns;
  const index = decidingIndex(
    table,
    columns.map(({ info }) => info),
    purpose,
  );
  return columns.map((column) => {
    const equality = equalityIn(index, column.info);
    if (!equality) return column;
    const known = keyedColumns.get(column) ?? new Map<Equality, Column>();
    const keyed = known.get(equality) ?? { ...column, info: withEquality(column.info, equality) };
    keyedColumns.set(column, known.set(equality, keyed));
    return keyed;
  });
}

/** Whether values that are spelt differently may be the same key. */
export function isLooseKey(table: TableInfo, columns: readonly Column[], purpose?: Purpose): boolean {
  return asKey(table, columns, purpose).some(({ info }) => info.isLoose);
}

/** Pairs the columns of a relation. Without a foreign key, the parent's unique key decides what is equal. */
export function pairColumns(
  parentTable: TableInfo,
  parents: readonly ColumnInfo[],
  children: readonly ColumnInfo[],
  foreignKey: ForeignKeyInfo | undefined,
): ColumnPair[] {
  const index = foreignKey ? undefined : decidingIndex(parentTable, parents, "identity");
  return parents.flatMap((parent, place) => {
    const child = children[place];
    const equality = foreignKey ? foreignKey.equalities?.[place] : equalityIn(index, parent);
    return child
      ? { parent: withEquality(parent, equality), child, isEnforced: foreignKey !== undefined }
      : [];
  });
}
