import type { Database } from "better-sqlite3";
import { identifier } from "../../../sql/sql.js";
import type { Violation } from "../../constraint-error.js";
import { ask, columnsOf } from "../schema/pragmas.js";
import { closingOf, foldName, tokenize, type Token } from "../../../sql/lexer.js";

interface Definition {
  readonly table: string;
  readonly sql: string;
}

const nowhere: Violation = { columns: [] };

const tablesOf = (database: Database): Definition[] =>
  ask(database, `select name as "table", sql from sqlite_schema where type = 'table'`);

function columnsNamed(database: Database, table: string, tokens: readonly Token[]): string[] {
  const names = tokens
    .filter(({ kind }, index) => kind !== "string" && tokens[index + 1]?.word !== "(")
    .map(({ name }) => foldName(name));
  return columnsOf(database, table)
    .map(({ name }) => name)
    .filter((name) => names.includes(foldName(name)));
}

/** Reads `table.a, table.b` or `index 'name'`. Names are not quoted there, and may hold dots themselves. */
export function locateColumns(database: Database, place: string): Violation {
  const constraint = /^index '(.*)'$/s.exec(place)?.[1]?.replaceAll("''", "'");
  if (constraint !== undefined) {
    const query = `select tbl_name as "table", sql from sqlite_schema where type = 'index' and name = ?`;
    const [index] = ask<Definition>(database, query, constraint);
    if (!index) return nowhere;
    const tokens = tokenize(index.sql, "sqlite");
    const open = tokens.findIndex(({ word }) => word === "(");
    const columns = columnsNamed(database, index.table, tokens.slice(open, closingOf(tokens, open)));
    return { table: index.table, columns, constraint };
  }
  for (const { table } of tablesOf(database)) {
    if (!place.startsWith(`${table}.`)) continue;
    const columns = place.slice(table.length + 1).split(`, ${table}.`);
    const known = columnsOf(database, table).map(({ name }) => name);
    if (columns.every((column) => known.includes(column))) return { table, columns };
  }
  return nowhere;
}

/** The checks of a table, each under the label that SQLite reports it by. */
function* checksOf(definition: string): Generator<{ label: string; name?: string; tokens: Token[] }> {
  const tokens = tokenize(definition, "sqlite");
  let name: string | undefined;
  for (let index = tokens.findIndex(({ word }) => word === "(") + 1; index < tokens.length; index++) {
    const word = tokens[index]?.word;
    // A name lasts to the end of its column's definition.
    if (word === ",") name = undefined;
    if (word === "constraint") name = tokens[index + 1]?.name;
    if (word !== "(") continue;
    const close = closingOf(tokens, index);
    const inner = tokens.slice(index + 1, close);
    if (tokens[index - 1]?.word === "check") {
      const text = definition.slice((tokens[index]?.start ?? 0) + 1, tokens[close]?.start).trim();
      // SQLite unquotes the text as if it were a name, which drops all after a leading quoted name.
      yield { label: name ?? (inner[0]?.word === "" ? inner[0].name : text), name, tokens: inner };
    }
    index = close;
  }
}

/** SQLite names no table for a check, so one that the statement names is preferred. */
export function locateCheck(database: Database, label: string, statement: string): Violation {
  const rank = ({ table }: Definition): number => statement.indexOf(identifier(table).text) >>> 0;
  for (const { table, sql } of tablesOf(database).sort((left, right) => rank(left) - rank(right))) {
    if (!/check/i.test(sql)) continue;
    const checks = [...checksOf(sql)].filter((check) => check.label === label);
    if (checks.length === 0) continue;
    const tokens = checks.flatMap((check) => check.tokens);
    return { table, columns: columnsNamed(database, table, tokens), constraint: checks[0]?.name };
  }
  return nowhere;
}
