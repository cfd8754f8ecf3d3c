import { isUtf8 } from "node:buffer";
import type { Column, Relation } from "../catalog/model.js";
import type { Dialect } from "../providers/dialect.js";
import { rootAlias } from "../providers/statement.js";
import { encodeCell } from "../reads/cursor.js";
import { cellsLink, keysAlias } from "../reads/links.js";
import { sql, type Cell } from "../sql/sql.js";
import { formatText, parseText } from "../values/codecs.js";
import { ValueError } from "../values/value-error.js";
import { isBytes, type Value } from "../values/value-type.js";
import type { Draft } from "./draft.js";
import type { Writer } from "./writer.js";

// SQLite can store one value in several spellings, such as a UUID in either case or as bytes, and its foreign keys
// compare cells. So a reference is written as the row that it refers to spells its key.

const references = new WeakMap<Draft["model"], readonly Relation[]>();

/** The foreign keys whose spelling may matter. Most models have none. */
export function speltReferences({ model, dialect }: Draft): readonly Relation[] {
  let found = references.get(model);
  if (!found) {
    found = [...model.relations.values()].filter(
      ({ kind, foreignKey, columns, targetColumns }) =>
        kind === "parent" &&
        foreignKey &&
        [...columns, ...targetColumns].some((column) => dialect.storage(column).hasSpellings),
    );
    references.set(model, found);
  }
  return found;
}

/** A value of one column as a value of another, which a relation pairs with it. Undefined if there is none. */
export function asValueOf(to: Column, from: Column, value: Value): Value | undefined {
  if (to.type.kind === from.type.kind) return value;
  if (isBytes(to.type))
    return isBytes(from.type) ? value : Buffer.from(formatText(from.type, value)).toString("base64");
  if (!isBytes(from.type)) return unlessInvalid(() => parseText(to.type, formatText(from.type, value)));
  const bytes = Buffer.from(value as string, "base64");
  if (to.type.kind !== "UUID" || bytes.length !== 16) {
    return isUtf8(bytes) ? unlessInvalid(() => parseText(to.type, bytes.toString())) : undefined;
  }
  return bytes.toString("hex").replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

function unlessInvalid<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof ValueError) return undefined;
    throw error;
  }
}

/** Respells the draft's own cells. */
export async function spellDraft(writer: Writer, draft: Draft): Promise<void> {
  const entries = [...draft.values];
  const cells = entries.map(([, { cell }]) => cell);
  await spellRows(writer, draft, [cells]);
  for (const [place, [column, { value }]] of entries.entries())
    draft.values.set(column, { value, cell: cells[place] ?? null });
}

/** Respells rows of cells in place. They are in the order of the draft's values. */
export async function spellRows(writer: Writer, draft: Draft, rows: readonly Cell[][]): Promise<void> {
  const written = [...draft.values.keys()];
  for (const whole of speltReferences(draft)) {
    // An update may write only some columns of a key.
    const isWritten = (_item: unknown, index: number): boolean =>
      written.some((column) => column === whole.columns[index]);
    const relation = {
      ...whole,
      columns: whole.columns.filter(isWritten),
      targetColumns: whole.targetColumns.filter(isWritten),
      pairs: whole.pairs.filter(isWritten),
    };
    const places = relation.columns.map((column) => written.indexOf(column));
    const groups = new Map<string, { key: Cell[]; rows: Cell[][] }>();
    for (const row of places.length > 0 ? rows : []) {
      const key = places.map((place) => row[place] ?? null);
      const identity = JSON.stringify(key.map(encodeCell));
      if (!key.includes(null) && !groups.get(identity)?.rows.push(row))
        groups.set(identity, { key, rows: [row] });
    }
    for (const group of await withoutParent(writer, draft.dialect, relation, [...groups.values()])) {
      const spelt = await parentSpelling(writer, draft.dialect, relation, group.key);
      for (const row of group.rows) places.forEach((place, index) => (row[place] = spelt[index] ?? null));
    }
  }
}

/** Those whose key, as it is spelt, refers to no row. */
async function withoutParent<Group extends { readonly key: readonly Cell[] }>(
  { transaction }: Writer,
  dialect: Dialect,
  relation: Relation,
  groups: readonly Group[],
): Promise<Group[]> {
  if (groups.length === 0) return [];
  const keys = dialect.keyTable(
    keysAlias,
    relation.columns,
    groups.map(({ key }) => key),
  );
  const link = cellsLink(dialect, relation, keys.cells, rootAlias);
  const parent = dialect.select({ table: relation.target.table, list: [sql`1`], where: [link] });
  const missing = await transaction.rows(
    sql`select ${keys.position} from ${keys.from} where not exists (${parent})`,
  );
  return missing.flatMap(([position]) => groups[Number(position)] ?? []);
}

/** The cells of the row that has this key by value. A row that is yet to be written will have its column's usual ones. */
async function parentSpelling(
  { transaction }: Writer,
  dialect: Dialect,
  { target, columns, targetColumns }: Relation,
  key: readonly Cell[],
): Promise<readonly Cell[]> {
  const parts = targetColumns.map((parent, index) => {
    const [child, cell] = [columns[index], key[index] ?? null];
    if (!child || cell === null) return undefined;
    // Either side may be the one whose type says that the text is a UUID or a date.
    const knows = parent.type.kind !== "String" || !dialect.storage(child).hasSpellings;
    const typed = knows ? parent : { ...parent, type: child.type };
    const storage = dialect.storage(typed);
    const reference = dialect.reference(rootAlias, parent.info);
    return unlessInvalid(() => {
      const value = asValueOf(typed, child, dialect.storage(child).select(reference).decode(cell));
      if (value === undefined) return undefined;
      const usual = unlessInvalid(() => storage.encode(value)) ?? cell;
      return { reference, usual, condition: storage.compare(reference, "=", value) };
    });
  });
  if (!parts.every((part) => part !== undefined)) return key;
  const [found] = await transaction.rows(
    dialect.select({
      table: target.table,
      list: parts.map(({ reference }) => reference),
      where: parts.map(({ condition }) => condition),
      limit: 1,
    }),
  );
  return found ?? parts.map(({ usual }) => usual);
}
