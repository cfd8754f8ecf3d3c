import { expect, it } from "vitest";
import { suggest } from "../../src/errors/suggest.js";
import { sqlite } from "../support/engines.js";
import { serveForTest } from "../support/gateway.js";

const known = [
  "id",
  "x",
  "name",
  "title",
  "unitPrice",
  "updated_at",
  "lastName",
  "customers.id",
  "größe",
  "%",
];

it.each([
  ["nmae", "name"],
  ["NAME", "name"],
  ["names", "name"],
  ["di", "id"],
  ["Unit Price", "unitPrice"],
  ["unit_prize", "unitPrice"],
  ["Größen", "größe"],
  ["customer.id", "customers.id"],
])("%s is close to %s", (name, nearest) => {
  expect(suggest(name, known)).toBe(` Did you mean "${nearest}"?`);
});

it.each(["Remarks", "note", "y", "ok", "", "#", "created_at", "firstName", "customers.zip", "name"])(
  "nothing else is close to %s",
  (name) => {
    expect(suggest(name, known)).toBe("");
  },
);

it("offers only a close name for a mistake in an operation", async () => {
  const { request } = await serveForTest(sqlite, "create table note (id integer primary key, title text)");
  const messageOf = async (query, variables?) => (await request(query, variables)).errors[0].message;
  const filtered = "query ($where: NoteFilter) { notes(where: $where) { totalCount } }";
  expect(await messageOf("{ notes { nodes { titel } } }")).toMatch(/"Note"\. Did you mean "title"\?$/);
  expect(await messageOf(filtered, { where: { titel: {} } })).toMatch(/ Did you mean "title"\?$/);
  expect(await messageOf("{ notes(orderBy: { id: asc }) { totalCount } }")).toMatch(/ Did you mean "ASC"\?$/);
  expect(await messageOf("{ notes(where: { posts: {} }) { totalCount } }")).toMatch(/"NoteFilter"\.$/);
  expect(await messageOf(filtered, { where: { posts: {} } })).toMatch(/"NoteFilter"\.$/);
});
