import Sqlite, { type Database } from "better-sqlite3";
import { foldName, tokenize } from "../../../sql/lexer.js";
import { identifier } from "../../../sql/sql.js";
import { ask, columnsOf, referencesOf } from "../schema/pragmas.js";

// SQLite checks a trigger, a view or a foreign key only when it compiles a statement that needs it. Its message then
// names what is missing, but not the object that asked for it.

interface Definition {
  readonly type: string;
  readonly name: string;
  readonly tbl_name: string;
  readonly sql: string | null;
}

const definitionsOf = (database: Database): Definition[] =>
  ask(database, "select * from sqlite_schema where type <> 'index'");

function faultOf(database: Database, statement: string): string[] {
  try {
    database.prepare(statement);
    return [];
  } catch (error) {
    if (error instanceof Sqlite.SqliteError && error.code.startsWith("SQLITE_ERROR")) {
      // A missing collation has an extended code, and its own warning.
      return error.code === "SQLITE_ERROR" ? [error.message] : [];
    }
    throw error;
  }
}

/** SQLite's messages for writes to a table that are sound in themselves. Nothing is run. */
export function writeFaults(database: Database, table: string): string[] {
  const name = identifier(table).text;
  const assignments = columnsOf(database, table)
    .filter(({ hidden }) => !hidden)
    .map((column) => `${identifier(column.name).text} = null`);
  const update = (list: string): string[] => faultOf(database, `update ${name} set ${list}`);
  const faults = [
    ...faultOf(database, `insert into ${name} default values`),
    // Each column may have triggers and foreign keys of its own.
    ...(update(assignments.join()).length > 0 ? assignments.flatMap(update) : []),
    ...faultOf(database, `delete from ${name}`),
  ];
  return [...new Set(faults)];
}

const doubleQuoted = /^no such column: "(.*)" - should this be a string literal/s;

/** The cure for SQLite's message, if it is about a string in double quotes. */
export function quotingCure(message: string): string | undefined {
  const text = doubleQuoted.exec(message)?.[1];
  return text === undefined
    ? undefined
    : `Rowgate's SQLite takes "${text}" for a name. If it is a string, create the object again with '${text}'.`;
}

/** Names the object behind a fault of a table or a view, and the cure. */
export function explainFault(database: Database, owner: string, message: string): string {
  const [, child, parent] = /^foreign key mismatch - ("(?:.*)") referencing (".*")$/s.exec(message) ?? [];
  if (child && parent) {
    return `A foreign key of ${child} refers to columns of ${parent} that are not its primary key or a unique index. Add that index, or create ${child} again without the foreign key.`;
  }
  const definitions = definitionsOf(database);
  const nearest = (found: Definition[]): Definition[] => {
    const own = found.filter(({ tbl_name }) => foldName(tbl_name) === foldName(owner));
    return own.length > 0 ? own : found;
  };
  const table = /^no such table: (?:main\.)?(.*)$/s.exec(message)?.[1];
  const quoted = doubleQuoted.exec(message)?.[1];
  const missing = quoted ?? table ?? /[^\s.]*$/.exec(message)?.[0] ?? "";
  const [culprit, ...others] = nearest(
    definitions.filter(({ type, name, sql }) =>
      type === "table"
        ? table !== undefined &&
          referencesOf(database, name).some((key) => foldName(key.table) === foldName(table))
        : tokenize(sql ?? "", "sqlite").some((token) =>
            quoted === undefined
              ? foldName(token.name) === foldName(missing)
              : token.text.startsWith('"') && token.name === quoted,
          ),
    ),
  );
  if (!culprit)
    return `The definition of "${owner}", or of a trigger on it, does not compile (${message}). Correct it.`;
  if (culprit.type === "table") {
    return `A foreign key of "${culprit.name}" refers to the table "${missing}", which does not exist. Create that table, or create "${culprit.name}" again without the foreign key.`;
  }
  const objects = [culprit, ...others.filter(({ type }) => type !== "table")]
    .map(({ type, name }) => `${type} "${name}"`)
    .join(" or the ");
  const cure = quotingCure(message);
  return cure
    ? `The ${objects} does not compile. ${cure}`
    : `The ${objects} does not compile (${message}). Correct it, or drop it.`;
}

/** The same for a statement that did not compile. Undefined if the fault lies in the statement itself. */
export function explainStatement(database: Database, statement: string, message: string): string | undefined {
  const names = new Set(tokenize(statement, "sqlite").map(({ name }) => foldName(name)));
  const owner = definitionsOf(database).find(({ type, name }) => {
    if (type === "trigger" || !names.has(foldName(name))) return false;
    const faults =
      type === "view"
        ? faultOf(database, `select * from ${identifier(name).text}`)
        : writeFaults(database, name);
    return faults.includes(message);
  });
  return owner && explainFault(database, owner.name, message);
}
