import { describe, expect, it } from "vitest";
import { spell } from "../../src/sql/sql.js";
import { bindUserSql } from "../../src/sql/user-sql.js";

describe("bindUserSql", () => {
  it.each([
    ["select ?, '?', ? -- ?", ["a", "b"], "select @, '?', @", ["a", "b"]],
    ["select $2, $1, $2, '$1', a$1;", ["a", "b"], "select @, @, @, '$1', a$1", ["b", "a", "b"]],
    ["select ?2, ?1", ["a", "b"], "select @, @", ["b", "a"]],
    ["select data ? $1", ["a"], "select data ? @", ["a"]],
    ["select data ? 'key'", [], "select data ? 'key'", []],
  ])("binds %j", (text, params, spelt, values) => {
    const statement = bindUserSql(text, params);
    expect([spell(statement.text, () => "@"), statement.values]).toEqual([spelt, values]);
  });

  it("turns each value into one that both drivers bind", () => {
    const bytes = new Uint8Array([1]);
    const params = [null, 1, 1.5, 2n ** 60n, true, bytes, new Date(0), { a: [1] }];
    expect(bindUserSql("select ?, ?, ?, ?, ?, ?, ?, ?", params).values).toEqual([
      null,
      1n,
      1.5,
      2n ** 60n,
      1n,
      bytes,
      "1970-01-01T00:00:00.000Z",
      '{"a":[1]}',
    ]);
  });

  it.each([
    ["select $2", [1], /asks for value 2/],
    ["select $0", [1], /asks for value 0/],
    ["select ?", [1, 2], /2 values were given/],
    ["select ?", [undefined], /Value 1 is undefined/],
    ["select 1; commit", [], /more than one statement/],
  ])("refuses %j with %j", (text, params, message) => {
    expect(() => bindUserSql(text, params)).toThrow(message);
  });
});
