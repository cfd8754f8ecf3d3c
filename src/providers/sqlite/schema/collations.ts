import type { Database } from "better-sqlite3";
import type { Equality } from "../../../catalog/table-info.js";
import { closingOf, foldName, tokenize } from "../../../sql/lexer.js";
import { identifier } from "../../../sql/sql.js";
import { isBuiltIn } from "../values/native.js";
import { ask } from "./pragmas.js";

export function equalityOf(collation = "binary"): Equality {
  const name = foldName(collation);
  return name === "binary" ? {} : { collation: identifier(name).text, isLoose: true };
}

/** What an index with this collation changes for a column. One that cannot be used changes nothing. */
export function indexEquality(collation: string, column: Equality): Equality | undefined {
  const equality = equalityOf(collation);
  if (equality.collation === column.collation || !isBuiltIn(equality.collation)) return undefined;
  return { ...equality, comparedAs: ` collate ${equality.collation ?? "binary"}` };
}

/** How each column of a table compares text. No pragma tells, so this reads the table's definition. */
export function columnEqualities(database: Database, table: string): (column: string) => Equality {
  const [found] = ask<{ sql: string }>(
    database,
    "select sql from sqlite_schema where type = 'table' and name = ? and sql like '%collate%'",
    table,
  );
  const tokens = tokenize(found?.sql ?? "", "sqlite");
  const collations = new Map<string, string | undefined>();
  let start = tokens.findIndex(({ word }) => word === "(") + 1;
  for (let index = start; index < tokens.length; index++) {
    const word = tokens[index]?.word;
    // A collation in parentheses belongs to a key, a check or a default.
    if (word === "(") index = closingOf(tokens, index);
    else if (word === ",") start = index + 1;
    else if (word === "collate") collations.set(foldName(tokens[start]?.name ?? ""), tokens[index + 1]?.name);
  }
  return (column) => equalityOf(collations.get(foldName(column)));
}
