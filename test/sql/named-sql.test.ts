import { describe, expect, it } from "vitest";
import { parseNamedSql } from "../../src/sql/named-sql.js";
import { bind, spell } from "../../src/sql/sql.js";

function render(text: string) {
  const { text: rendered, values } = parseNamedSql(text).render(({ name }) => bind(name));
  return spell(rendered, (position) => `<${String(values[position - 1])}>`);
}

describe("parseNamedSql", () => {
  it("lists each parameter once and binds each mark", () => {
    const text = "select ##a::int, ##b::string::null where x = ##a::int";
    expect(parseNamedSql(text).parameters).toEqual([
      { name: "a", type: { kind: "Int" }, nullable: false },
      { name: "b", type: { kind: "String" }, nullable: true },
    ]);
    expect(render(text)).toBe("select <a>, <b> where x = <a>");
  });

  it.each([
    ["gchararray", "String"],
    ["gint64", "BigInt"],
    ["guint", "BigInt"],
    ["GdaNumeric", "Numeric"],
    ["gdouble", "Float"],
    ["timestamp", "DateTime"],
    ["blob", "Binary"],
    ["numeric", "Numeric"],
    ["DateTime", "DateTime"],
    ["uuid", "UUID"],
  ])("reads the type %s as %s", (name, kind) => {
    expect(parseNamedSql(`select ##x::${name}`).parameters[0]?.type).toEqual({ kind });
  });

  it.each([
    "'##no::int;'",
    "'it''s ##no::int'",
    String.raw`E'\' ##no::int'`,
    String.raw`'\'`,
    String.raw`date'\'`,
    '"a "" ##no::int"',
    "`##no::int`",
    "[it's ##no::int]",
    "t.[##no::int]",
    "$$ ' ##no::int $$",
    "$tag$ $$ ##no::int $tag$",
    "a$b$c",
    "p ## q",
    "data ? 'key'",
  ])("leaves %s alone", (text) => {
    expect(render(`select ${text}, ##yes::int`)).toBe(`select ${text}, <yes>`);
  });

  it.each([
    ["select array[##a::int, ']'], x[##a::int][##a::int]", "select array[<a>, ']'], x[<a>][<a>]"],
    ["select array [[##a::int], [2]]", "select array [[<a>], [2]]"],
    ["select ##a::string::citext, ##b::int::NULL::text", "select <a>::citext, <b>::text"],
    ["select 1 -- it's ##no::int\n+ ##a::int; -- done", "select 1  \n+ <a>"],
    ["select/* a /* ##no::int */ ; */1;;", "select 1"],
    ["select /* tmp/* */ ##a::int", "select   <a>"],
  ])("renders %j as %j", (text, rendered) => {
    expect(render(text)).toBe(rendered);
  });

  it.each([
    ["select 1; drop table t", /more than one statement/],
    ["select 1; /* */ 'x'", /more than one statement/],
    ["select 'open", /' at character 8 .* never closed/],
    ["select $$open", /never closed/],
    ["select 1 /* open", /never closed/],
    ["select ##a", /##a has no type/],
    ["select ##a::strng", /Did you mean "string"/],
    ["select ##a::int, ##a::string", /declared in two ways/],
    ["select $1", /Nothing would fill \$1/],
    ["-- nothing\n;", /empty/],
    ["select '\0'", /NUL/],
  ])("refuses %j", (text, message) => {
    expect(() => parseNamedSql(text)).toThrow(message);
  });
});
