import Database from "better-sqlite3";
import { describe, expect, it } from "vitest";
import { leadingWords, lex, tokenize, type Syntax } from "../../src/sql/lexer.js";

const names = (text: string, syntax: Syntax) => tokenize(text, syntax).map(({ name }) => name);

describe("the lexer", () => {
  it.each([`'it''s'`, `"a""b"`, "`a``b`", "[a'b]", `"--"`, `'/*'`, "é$x", "/* /* */ x", "-- a\r b\n x"])(
    "reads the name %j as SQLite does",
    (written) => {
      const [column] = new Database().prepare(`select 1 as ${written}`).columns();
      expect(names(written, "sqlite")).toEqual([column?.name]);
    },
  );

  it.each([
    ["/* a /* b */ c */ d", ["d"]],
    ["-- a\r b", ["b"]],
    ["$q$ $$ ' $q$ a$b$", [" $$ ' ", "a$b$"]],
    [String.raw`e'\'' date'\'`, [String.raw`\'`, "date", "\\"]],
    ["a ['x]']", ["a", "[", "x]", "]"]],
  ])("reads %j by PostgreSQL's rules", (text, expected) => {
    expect(names(text, "postgres")).toEqual(expected);
  });

  it("marks what is left open, and reads a long literal", () => {
    expect([...lex("a 'b", "sqlite")].at(-1)).toMatchObject({ start: 2, unclosed: "'" });
    expect(tokenize(`'${"''".repeat(1_000_000)}' a`, "either")).toHaveLength(2);
  });

  it("finds the first words behind comments and empty statements", () => {
    expect(leadingWords("; /* a */ SET -- b\n LOCAL x", "postgres", 2)).toEqual(["set", "local"]);
  });
});
