import { closingOf, type Token } from "./lexer.js";

export type WriteKind = "insert" | "update" | "delete";

/** A write that some SQL spells out. Bare names are in lower case, and quoted ones as written. */
export interface SqlWrite {
  readonly schema?: string;
  readonly table: string;
  readonly kind: WriteKind;
  /** What an update sets; undefined if that is not known. It may hold other names too. */
  readonly columns?: readonly string[];
  /** SQLite's REPLACE, which deletes the rows that are in the way. */
  readonly replaces?: boolean;
  /** The columns that an update's WHERE requires to equal the same column of a trigger's NEW or OLD row. */
  readonly matches?: Readonly<Record<"new" | "old", readonly string[]>>;
}

export interface SqlEffects {
  /** Undefined if the SQL may write more than it spells out, as dynamic SQL and DDL do. */
  readonly writes: readonly SqlWrite[] | undefined;
  /** Every name that stands before a parenthesis, and so may be a function. */
  readonly calls: readonly string[];
}

const wordsOf = (list: string): ReadonlySet<string> => new Set(list.split(" "));

const opaqueCommands = wordsOf("alter copy create do drop import refresh truncate");
const beforeStatement = wordsOf("; begin then else loop atomic");
/** After these, `update` is a lock mode, an event or a name. */
const beforeOtherUpdate = wordsOf("for key on as .");

export function nameOf(token: Token | undefined): string {
  return token?.word === "" ? token.name : (token?.word ?? "");
}

/** Whether the token at `index` may begin a statement, in a script or in the body of a trigger or a function. */
export function startsStatement(tokens: readonly Token[], index: number): boolean {
  return index === 0 || beforeStatement.has(tokens[index - 1]?.word ?? "");
}

/** What one statement or a body of several may write. It may report too much, but never too little. */
export function findWrites(tokens: readonly Token[]): SqlEffects {
  const calls = tokens.filter((_, index) => tokens[index + 1]?.word === "(").map(nameOf);
  const writes: SqlWrite[] = [];
  for (const index of tokens.keys()) {
    const found = writesAt(tokens, index);
    if (!found) return { writes: undefined, calls };
    writes.push(...found);
  }
  return { writes, calls };
}

/** The writes of the statement that begins at `index`, if one does. Undefined stands for doubt. */
function writesAt(tokens: readonly Token[], index: number): SqlWrite[] | undefined {
  const wordAt = (offset: number): string => tokens[index + offset]?.word ?? "";
  const verb = wordAt(0);
  if (tokens[index]?.unclosed || (verb === "execute" && wordAt(-1) !== ".")) return undefined;
  if (opaqueCommands.has(verb) && startsStatement(tokens, index)) return undefined;

  // SQLite has `insert or ignore`, `update or replace` and the like.
  const next = wordAt(1) === "or" ? 3 : 1;
  const replaces = verb === "replace" || (next === 3 && wordAt(2) === "replace");
  if (verb === "delete" && wordAt(1) === "from") {
    return [{ ...targetAt(tokens, index + 2).target, kind: "delete" }];
  }
  if (verb === "merge" && wordAt(1) === "into") {
    const { target } = targetAt(tokens, index + 2);
    return (["insert", "update", "delete"] as const).map((kind) => ({ ...target, kind }));
  }
  if ((verb === "insert" || verb === "replace") && wordAt(next) === "into") {
    // In `insert or replace into`, the first word has been counted.
    if (wordAt(-1) === "or") return [];
    const { target, end } = targetAt(tokens, index + next + 1);
    const rest = tokens.slice(end, endOfStatement(tokens, end));
    const upserts = rest.some(({ word }, at) => word === "do" && rest[at + 1]?.word === "update");
    const insert = { ...target, kind: "insert", replaces } as const;
    return upserts ? [insert, { ...insert, kind: "update" }] : [insert];
  }
  if (verb !== "update") return [];
  const update = updateAt(tokens, index + next);
  if (update) return [{ ...update, replaces }];
  // `update set` belongs to an upsert or a merge, which has been counted.
  return wordAt(1) === "set" || beforeOtherUpdate.has(wordAt(-1)) ? [] : undefined;
}

function targetAt(
  tokens: readonly Token[],
  start: number,
): { readonly target: Pick<SqlWrite, "schema" | "table">; readonly end: number } {
  let last = tokens[start]?.word === "only" ? start + 1 : start;
  let schema: string | undefined;
  for (; tokens[last + 1]?.word === "."; last += 2) schema = nameOf(tokens[last]);
  return { target: { schema, table: nameOf(tokens[last]) }, end: last + 1 };
}

/** Reads `table [*] [[as] alias] set … [where …]`. Undefined if that is not what stands at `start`. */
function updateAt(tokens: readonly Token[], start: number): SqlWrite | undefined {
  const { target, end } = targetAt(tokens, start);
  let set = end;
  let alias = target.table;
  if (tokens[set]?.word === "*") set++;
  if (tokens[set]?.word === "as") set++;
  if (tokens[set]?.word !== "set") alias = nameOf(tokens[set++]);
  if (tokens[set]?.word !== "set") return undefined;

  const [clauses = []] = split(tokens.slice(set + 1, endOfStatement(tokens, set)), "returning");
  const [assignments = [], condition = []] = split(clauses, "where");
  // An assignment begins with a column, or with several in parentheses.
  const columns = split(assignments, ",").flatMap((item) =>
    (item[0]?.word === "(" ? item.slice(1, closingOf(item, 0)) : item.slice(0, 1)).map(nameOf),
  );
  const matches = {
    new: columnsMatched(condition, alias, "new"),
    old: columnsMatched(condition, alias, "old"),
  };
  return { ...target, kind: "update", columns, matches };
}

/** The columns for which `condition` has a term `column = row.column` that every updated row must meet. */
function columnsMatched(condition: readonly Token[], alias: string, row: "new" | "old"): string[] {
  // Beside any of these, an `and` does not join terms that must all hold.
  if (alias === row || ["or", "between", "case"].some((word) => split(condition, word).length > 1)) return [];
  return split(condition, "and").flatMap((term) => {
    // SQLite's `==` leaves an empty side in the middle.
    const sides = split(term, "=").filter((side) => side.length > 0);
    const [left, right] = sides.map(columnReference);
    if (sides.length !== 2 || !left || left.column !== right?.column) return [];
    const tables = [left.table ?? alias, right.table ?? alias];
    return tables.includes(alias) && tables.includes(row) ? left.column : [];
  });
}

function columnReference(tokens: readonly Token[]): { table?: string; column: string } | undefined {
  const [first, dot, second] = tokens;
  if (tokens.some(({ kind }) => kind === "string")) return undefined;
  if (tokens.length === 1) return { column: nameOf(first) };
  return tokens.length === 3 && dot?.word === "."
    ? { table: nameOf(first), column: nameOf(second) }
    : undefined;
}

/** The index of the semicolon, or of the parenthesis around the statement, that ends it. */
function endOfStatement(tokens: readonly Token[], from: number): number {
  let index = from;
  for (; index < tokens.length && tokens[index]?.word !== ";" && tokens[index]?.word !== ")"; index++) {
    if (tokens[index]?.word === "(") index = closingOf(tokens, index);
  }
  return index;
}

/** Splits at each `separator` that is outside parentheses and is not a column's name after a dot. */
export function split(tokens: readonly Token[], separator: string): Token[][] {
  const parts: Token[][] = [];
  let start = 0;
  for (let index = 0; index < tokens.length; index++) {
    const word = tokens[index]?.word;
    if (word === "(") index = closingOf(tokens, index);
    else if (word === separator && (word === "," || tokens[index - 1]?.word !== ".")) {
      parts.push(tokens.slice(start, index));
      start = index + 1;
    }
  }
  return [...parts, tokens.slice(start)];
}

/** Whether an update in a trigger can reach only the row that fired the trigger. */
export function matchesKey(
  { matches }: SqlWrite,
  rows: readonly ("new" | "old")[],
  key: readonly string[],
): boolean {
  return key.length > 0 && rows.some((row) => key.every((column) => matches?.[row].includes(column)));
}
