import type { ColumnInfo, Equality, ForeignKeyInfo, TableInfo } from "../../../catalog/table-info.js";
import { nativeFor, type Native } from "../values/native.js";
import type { ConstraintRow, IndexPart, IndexRow, RelationRow } from "./catalog-queries.js";

export function distinct<Item>(items: readonly Item[], identify: (item: Item) => unknown): Item[] {
  const seen = new Set<string>();
  return items.filter((item) => seen.size < seen.add(JSON.stringify(identify(item))).size);
}

export function describeKeys(
  indexes: readonly IndexRow[],
  readable: ReadonlySet<string | null>,
): Pick<TableInfo, "primaryKey" | "uniqueKeys" | "indexes"> {
  const whole = indexes
    .filter((index) => index.own && index.whole)
    .map((index) => {
      const end = index.columns.findIndex((name) => !readable.has(name));
      const leading = index.columns.slice(0, end < 0 ? undefined : end).filter((name) => name !== null);
      return { primary: index.primary, leading, isKey: index.unique && end < 0 };
    });
  const primaryKey = whole.find((index) => index.primary && index.isKey)?.leading ?? [];
  const keys = [primaryKey, ...whole.filter((index) => index.isKey).map((index) => index.leading)];
  return {
    primaryKey,
    uniqueKeys: distinct(keys, (key) => key.toSorted()).slice(1),
    indexes: whole.map((index) => index.leading).filter((leading) => leading.length > 0),
  };
}

/** What an index changes for a column, if anything. A foreign key takes its operator, but not its collation. */
function indexEquality(
  part: IndexPart | undefined,
  column: ColumnInfo | undefined,
  takesCollation: boolean,
): Equality | undefined {
  if (!part || !column) return undefined;
  const own = column.native as Native;
  const asText = part.isText && own.builtin !== "text" && own.builtin !== "varchar";
  const collation = takesCollation ? (part.collationName ?? undefined) : column.collation;
  const looseCollation = takesCollation ? part.isDeterministic === false : own.looseCollation;
  const collates = collation !== column.collation;
  if (!asText && !collates && part.operator === null) return undefined;
  const native: Native = {
    ...(asText ? nativeFor({ kind: "String" }) : own),
    ...(part.operator !== null && { operators: { ...own.operators, "=": part.operator } }),
    looseCollation,
  };
  const clause =
    (asText ? "::text" : "") + (collates ? ` collate ${collation ?? 'pg_catalog."default"'}` : "");
  return { collation, isLoose: isLoose(column, native), comparedAs: clause || undefined, native };
}

/** An extension's type may ignore case as `citext` does, and `char(n)` ignores padding. */
export function isLoose({ type }: Pick<ColumnInfo, "type">, native: Native): boolean {
  const { builtin, ordered, operators, looseCollation = false } = native;
  const hasOwnEquality = operators !== undefined || builtin === undefined || builtin === "bpchar";
  return looseCollation || (type.kind === "String" && ordered && hasOwnEquality);
}

export function describeKeyIndexes(
  indexes: readonly IndexRow[],
  columns: readonly ColumnInfo[],
): Pick<TableInfo, "keyIndexes"> {
  const keyIndexes = indexes
    .filter((index) => index.own && index.whole && index.unique && !index.columns.includes(null))
    .map((index) => ({
      isPrimary: index.primary,
      columns: index.columns.filter((name) => name !== null),
      equalities: index.columns.map((name, place) =>
        indexEquality(
          index.parts[place],
          columns.find((column) => column.name === name),
          true,
        ),
      ),
    }));
  return keyIndexes.some(({ equalities }) => equalities.some(Boolean)) ? { keyIndexes } : {};
}

/** `index` is the one that the foreign key refers to, and `columnOf` describes a column of its table. */
export function referenceEqualities(
  { targetColumns }: ConstraintRow,
  index: IndexRow | undefined,
  columnOf: (name: string) => ColumnInfo | undefined,
): Pick<ForeignKeyInfo, "equalities"> {
  if (!index || index.primary) return {};
  const equalities = targetColumns.map((name) =>
    indexEquality(index.parts[index.columns.indexOf(name)], columnOf(name), false),
  );
  return equalities.some(Boolean) ? { equalities } : {};
}

export interface DeclaredKey extends Pick<ForeignKeyInfo, "onDelete" | "onUpdate" | "onPartitions"> {
  readonly row: ConstraintRow;
}

/** Where partitions differ, the action that reaches furthest counts. */
function actionOf(codes: readonly string[]): ForeignKeyInfo["onDelete"] {
  if (codes.includes("c")) return "cascade";
  return codes.includes("n") || codes.includes("d") ? "set" : "refuse";
}

/** A table's own foreign keys, and then those that only its partitions declare. */
export function declaredKeys({ leaves }: RelationRow, constraints: readonly ConstraintRow[]): DeclaredKey[] {
  const declared = (row: ConstraintRow, rows: readonly ConstraintRow[]): DeclaredKey => ({
    row,
    onDelete: actionOf(rows.map(({ onDelete }) => onDelete)),
    onUpdate: actionOf(rows.map(({ onUpdate }) => onUpdate)),
  });
  const identify = ({ columns, targetRoot, targetColumns }: ConstraintRow): string =>
    JSON.stringify([targetRoot, columns.map((name, place) => [name, targetColumns[place]]).sort()]);
  const keys = constraints.filter(({ target }) => target !== null);
  const own = keys.filter((row) => row.own);
  const inherited = new Set(own.map(identify));
  const groups = new Map<string, ConstraintRow[]>();
  for (const row of keys.filter(({ onLeaf }) => onLeaf)) {
    const identity = identify(row);
    if (!inherited.has(identity) && !groups.get(identity)?.push(row)) groups.set(identity, [row]);
  }
  const onPartitions = [...groups.values()].flatMap((rows) => {
    // A key to one partition of the target says that less may be referred to than the whole of it.
    const whole = rows.filter(({ target, targetRoot }) => target === targetRoot);
    const agree = distinct(whole, ({ schema, table }) => [schema, table]).length === leaves;
    const [row] = [...whole, ...rows];
    return row ? { ...declared(row, rows), onPartitions: agree ? ("all" as const) : ("some" as const) } : [];
  });
  return [...own.map((row) => declared(row, [row])), ...onPartitions];
}
