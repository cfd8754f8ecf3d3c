import { findWrites, matchesKey, type SqlWrite, type WriteKind } from "../../../sql/find-writes.js";
import { foldName, tokenize, type Token } from "../../../sql/lexer.js";
import { sql, type Cell, type Sql } from "../../../sql/sql.js";
import type { Session } from "../../session.js";
import {
  actionTriggers,
  groupBy,
  indexSideEffects,
  type ForeignKeyActions,
  type SideEffects,
  type Trigger,
  type Writes,
} from "../../side-effects.js";

export interface SqliteSideEffects extends SideEffects {
  /** The tables that log their own changes through watch triggers. */
  readonly watched: ReadonlySet<string>;
  /** The tables with a unique key beside the primary one, through which REPLACE can delete an unrelated row. */
  readonly withOtherKeys: ReadonlySet<string>;
}

interface Relation {
  readonly name: string;
  /** These lists hold folded names. */
  readonly primaryKey: readonly string[];
  readonly generated: readonly string[];
  /** The names of the rowid that no column has taken. */
  readonly rowidNames: readonly string[];
}

type Relations = ReadonlyMap<string, Relation>;

const writeKinds: readonly WriteKind[] = ["insert", "update", "delete"];

// A pragma on a virtual table fails if its module is not loaded. Only ordinary tables have a root page.
const storedTables = sql`(select name from sqlite_schema where type = 'table' and rootpage > 0) as t`;

/** A temporary trigger fires only on the connection that made it, and users' SQL cannot make one on ours. */
export async function readSideEffects(session: Session): Promise<SqliteSideEffects> {
  const objects = await readAll(
    session,
    sql`select type, name, tbl_name, sql from sqlite_schema where type <> 'index'`,
  );
  const columns = await readAll(
    session,
    sql`select t.name, c.name, c.pk > 0, c.hidden > 1 from ${storedTables}, pragma_table_xinfo(t.name, 'main') as c`,
  );
  const uniqueKeys = await readAll(
    session,
    sql`select t.name from ${storedTables}, pragma_index_list(t.name, 'main') as i where i."unique" and i.origin <> 'pk'`,
  );

  const columnsByTable = groupBy(columns, ([table = ""]) => table);
  const relations = new Map<string, Relation>();
  for (const [type, name = ""] of objects) {
    if (type === "trigger") continue;
    relations.set(foldName(name), describeRelation(name, columnsByTable.get(name) ?? []));
  }

  const triggers = (await readForeignKeys(session, relations)).flatMap(actionTriggers);
  const watched = new Set<string>();
  for (const [type, name = "", table = "", text = ""] of objects) {
    const relation = relations.get(foldName(table));
    if (!relation) continue;
    if (type === "table") triggers.push(...conflictTriggers(relation, text));
    else if (type === "trigger" && !name.startsWith("_rowgate"))
      triggers.push(userTrigger(relation, text, relations));
    else if (name.startsWith("_rowgate_v1_update_")) watched.add(relation.name);
  }
  const tables = objects.flatMap(([type, name = ""]) => (type === "table" ? { name } : []));
  return {
    ...indexSideEffects(tables, triggers, (text) => writesOf(foldedTokens(text), relations)),
    watched,
    withOtherKeys: new Set(uniqueKeys.flat()),
  };
}

/** As a stream, because `rows` would count the schema against the request's limit on bytes. */
async function readAll(session: Session, query: Sql): Promise<string[][]> {
  const rows: Cell[][] = [];
  for await (const batch of session.stream(query, 10_000)) rows.push(...batch);
  return rows.map((row) => row.map((cell) => String(cell ?? "")));
}

function describeRelation(name: string, columns: readonly string[][]): Relation {
  const namesOf = (rows: readonly string[][]): string[] => rows.map(([, column = ""]) => foldName(column));
  return {
    name,
    primaryKey: namesOf(columns.filter(([, , isKey]) => isKey === "1")),
    generated: namesOf(columns.filter(([, , , isGenerated]) => isGenerated === "1")),
    rowidNames: ["rowid", "oid", "_rowid_"].filter((alias) => !namesOf(columns).includes(alias)),
  };
}

async function readForeignKeys(session: Session, relations: Relations): Promise<ForeignKeyActions[]> {
  const rows = await readAll(
    session,
    sql`select t.name, k."from", k."table", k."to", k.on_delete, k.on_update
      from ${storedTables}, pragma_foreign_key_list(t.name, 'main') as k`,
  );
  const actionOf = (action = ""): ForeignKeyActions["onDelete"] =>
    action === "CASCADE" ? "cascade" : action.startsWith("SET") ? "set" : "refuse";
  // There is a row for each column. Keys between the same tables with the same actions count as one.
  const keys = groupBy(rows, ([child, , parent, , ...actions]) => JSON.stringify([child, parent, actions]));
  return [...keys.values()].flatMap((parts) => {
    const [name = "", , target = "", , onDelete, onUpdate] = parts[0] ?? [];
    const parent = relations.get(foldName(target));
    if (!parent) return [];
    const referenced = parts.flatMap(([, , , column]) => (column ? foldName(column) : parent.primaryKey));
    return {
      child: { name },
      columns: parts.map(([, column = ""]) => column),
      parent: { name: parent.name },
      // A generated column changes without being set.
      referenced: referenced.some((column) => parent.generated.includes(column)) ? undefined : referenced,
      onDelete: actionOf(onDelete),
      onUpdate: actionOf(onUpdate),
    };
  });
}

/** SQLite ignores the case of a name even when it is quoted. */
function foldedTokens(text: string): Token[] {
  return tokenize(text, "sqlite").map((token) => ({ ...token, name: foldName(token.name) }));
}

/** A key declared ON CONFLICT REPLACE deletes the rows in its way. On NOT NULL, the clause only fills in a default. */
function conflictTriggers({ name }: Relation, definition: string): Trigger[] {
  const words = tokenize(definition, "sqlite").map(({ word }) => word);
  const replaces = words.some(
    (word, index) => word === "conflict" && words[index + 1] === "replace" && words[index - 2] !== "null",
  );
  const writes = [{ tables: [{ name }], kind: "delete", replaces }] as const;
  return replaces ? [{ table: { name }, events: ["insert", "update"], writes }] : [];
}

/** SQLite stores a trigger as `CREATE TRIGGER name [timing] event …`, whatever else its author wrote before that. */
function userTrigger(relation: Relation, definition: string, relations: Relations): Trigger {
  const tokens = foldedTokens(definition).slice(3);
  const eventAt = tokens.findIndex(({ word }) => writeKinds.some((kind) => kind === word));
  const events = writeKinds.filter((kind) => kind === tokens[eventAt]?.word);
  // Before the write, NEW's key may still be another row's.
  const rows = tokens[0]?.word === "after" ? (["new", "old"] as const) : (["old"] as const);
  const keys = [relation.primaryKey, ...relation.rowidNames.map((name) => [name])];
  const isSameRow = (write: SqlWrite): boolean =>
    write.table === foldName(relation.name) && keys.some((key) => matchesKey(write, rows, key));
  return {
    table: { name: relation.name },
    events,
    writes: writesOf(tokens.slice(eventAt + 1), relations, isSameRow),
  };
}

function writesOf(
  tokens: readonly Token[],
  relations: Relations,
  isSameRow?: (write: SqlWrite) => boolean,
): Writes {
  const writes = findWrites(tokens).writes?.map((write) => {
    const relation = relations.get(write.table);
    if (!relation) return undefined;
    const { kind, replaces } = write;
    // Setting the rowid also sets the column that is its alias.
    const columns = write.columns?.some((column) => relation.rowidNames.includes(column))
      ? undefined
      : write.columns;
    return { tables: [{ name: relation.name }], kind, columns, replaces, sameRow: isSameRow?.(write) };
  });
  return writes?.every((write) => write !== undefined) ? writes : "unknown";
}
