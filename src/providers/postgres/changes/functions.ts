import {
  findWrites,
  nameOf,
  split,
  startsStatement,
  type SqlEffects,
  type SqlWrite,
} from "../../../sql/find-writes.js";
import { tokenize, type Token } from "../../../sql/lexer.js";
import { groupBy } from "../../side-effects.js";

export interface FunctionRow {
  readonly oid: string;
  readonly name: string;
  readonly language: string;
  readonly library: string | null;
  readonly isVolatile: boolean;
  readonly isTrigger: boolean;
  /** The body, if it is in SQL or PL/pgSQL. */
  readonly text: string | null;
  /** The text is the whole CREATE statement, as PostgreSQL keeps no source of a BEGIN ATOMIC body. */
  readonly isDefinition: boolean;
}

/** Their functions are volatile only because they are random. */
const readOnlyLibraries = new Set(["$libdir/pgcrypto", "$libdir/uuid-ossp"]);

/** A statement with one of these words may have variables anywhere in it as its targets. */
const assigningWords = new Set(["into", "call", "get", "for", "foreach"]);

/** The database's own functions and procedures, and what they write. Undefined stands for doubt. */
export class Functions {
  readonly byOid: ReadonlyMap<string, FunctionRow>;
  readonly #byName: ReadonlyMap<string, readonly FunctionRow[]>;
  readonly #effects = new Map<FunctionRow, SqlEffects>();

  constructor(rows: readonly FunctionRow[]) {
    this.byOid = new Map(rows.map((row) => [row.oid, row]));
    this.#byName = groupBy(
      rows.filter(({ isTrigger }) => !isTrigger),
      ({ name }) => name,
    );
  }

  /** What some SQL writes, itself and through all that it calls. */
  writesOf(tokens: readonly Token[]): readonly SqlWrite[] | undefined {
    return this.#withCalls(findWrites(tokens));
  }

  writesOfCall(name: string): readonly SqlWrite[] | undefined {
    return this.#withCalls({ writes: [], calls: [name] });
  }

  /** A call stands for every function of that name, whatever its schema and its arguments. */
  #withCalls({ writes, calls }: SqlEffects): readonly SqlWrite[] | undefined {
    if (!writes) return undefined;
    const all = [...writes];
    const names = new Set(calls);
    for (const name of names) {
      for (const row of this.#byName.get(name) ?? []) {
        const effects = this.#effects.get(row) ?? effectsOf(row);
        this.#effects.set(row, effects);
        if (!effects.writes) return undefined;
        // Here NEW and OLD are ordinary variables, and say nothing of a trigger's row.
        all.push(...effects.writes.map((write) => ({ ...write, matches: undefined })));
        for (const call of effects.calls) names.add(call);
      }
    }
    return all;
  }
}

function effectsOf({ text, isDefinition, isVolatile, language, library }: FunctionRow): SqlEffects {
  if (text === null) {
    const onlyReads = !isVolatile || language === "internal" || readOnlyLibraries.has(library ?? "");
    return { writes: onlyReads ? [] : undefined, calls: [] };
  }
  const effects = findWrites(bodyOf(text, isDefinition));
  // A function that is not volatile cannot write, but may call one that does.
  return isVolatile ? effects : { writes: [], calls: effects.calls };
}

/** A definition loses its leading CREATE, which would be taken for DDL that it runs. */
export function bodyOf(text: string, isDefinition: boolean): Token[] {
  return tokenize(text, "postgres").slice(isDefinition ? 1 : 0);
}

/** The columns that a PL/pgSQL trigger function may set in the row that it returns. */
export function assignedColumns(body: readonly Token[]): string[] | "any" {
  const columns: string[] = [];
  for (const statement of split(body, ";")) {
    const hasTargets = statement.some(
      ({ word }, index) => assigningWords.has(word) && statement[index - 1]?.word !== "insert",
    );
    for (const [index, token] of statement.entries()) {
      const isLast = index === statement.length - 1;
      const isRow = ["new", "old"].includes(nameOf(token)) && token.kind !== "string";
      // It returns some other row.
      if (token.word === "return" && (statement.length !== index + 2 || !returnsOwnRow(statement[index + 1])))
        return "any";
      if (!isRow || (isLast && statement[index - 1]?.word === "return")) continue;
      // After a dot, it may be qualified by a label.
      if (!hasTargets && !startsStatement(statement, index) && statement[index - 1]?.word !== ".") continue;
      if (statement[index + 1]?.word !== ".") return "any";
      columns.push(nameOf(statement[index + 2]));
    }
  }
  return columns;
}

function returnsOwnRow(token: Token | undefined): boolean {
  return ["new", "old", "null"].includes(nameOf(token));
}
