import Database from "better-sqlite3";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { sqlite } from "../../support/engines.js";
import { serve } from "../../support/gateway.js";

const numbers = "(1), ('2'), (15), (100), (1.5), ('03'), ('x'), (x'31')";
const spellings = `${numbers}, ('1'), ('01'), (' 1'), ('1.0'), ('1e0'), ('+15'), ('1.5e1'), ('1E2'), ('1.50'), (2), (3), ('1x')`;
const words = "('a'), ('B'), ('c ')";
const variants = `${words}, ('A'), ('b'), ('c'), ('a '), ('C ')`;

/** The parent's key, what follows the child's column, and the values of each. */
const pairs = [
  ...["int", "text", "blob", "real"].flatMap((parent) =>
    ["int", "text", ""].map((child) => [
      `k ${parent} not null unique`,
      `${child} references $(k)`,
      numbers,
      spellings,
    ]),
  ),
  ...[
    ["k text collate nocase primary key", "text references $"],
    ["k text collate rtrim primary key", "text references $(k)"],
    ["k text primary key", "text collate nocase references $"],
    ["k text collate rtrim primary key", "text collate nocase references $"],
    ["k text collate nocase primary key", "collate nocase references $"],
    ["k text, primary key (k collate nocase)", "text references $"],
    ['"k" text check (k collate binary > \'\') collate "NoCase", unique (k)', "text references $(k)"],
  ].map((pair) => [...pair, words, variants]),
  ["k text collate nocase, primary key (k collate binary)", "text references $", variants, variants],
].flatMap(([parent = "", child = "", keys = "", references = ""]) =>
  [false, true].map((indexed) => ({ parent, child, keys, references, indexed })),
);

const letters = (index: number) => String.fromCharCode(97 + Math.floor(index / 26), 97 + (index % 26));

const relationScript = pairs.map(({ parent, child, keys, references, indexed }, index) => {
  const [above, below] = [`${letters(index)}_owner`, `${letters(index)}_item`];
  return `
    create table ${above} (n int, ${parent});
    create table ${below} (id integer primary key, r ${child.replace("$", above)});
    ${indexed ? `create index ${below}_r on ${below} (r);` : ""}
    insert or ignore into ${above} (k) values ${keys}; update ${above} set n = rowid;
    insert into ${below} (r) values ${references};`;
});

const uuid = "0a1b2c3d-0000-4000-8000-00000000000";
/** The parent's type and cell, the child's type, and the value that the child has for that cell. */
const spelt = [
  ["uuid", `upper('${uuid}1')`, "uuid", `${uuid}1`],
  ["uuid", `unhex(replace('${uuid}1', '-', ''))`, "uuid", `${uuid}1`],
  ["uuid", `replace('${uuid}1', '-', '')`, "text", `${uuid}1`],
  ["text", `upper('${uuid}1')`, "uuid", `${uuid}1`],
  ["datetime", "'2024-01-02T03:04:05.000'", "datetime", "2024-01-02T03:04:05"],
  ["datetime", "1704164645", "datetime", "2024-01-02T03:04:05"],
  ["date", "'2024-01-02 00:00:00'", "date", "2024-01-02"],
  ["time", "'10:30'", "time", "10:30:00"],
  ["blob", "'abc'", "blob", "YWJj"],
  ["blob", "cast('abc' as blob)", "text", "abc"],
  ["text", "cast('abc' as blob)", "text", "abc"],
  ["text", "'abc'", "blob", "YWJj"],
  ["text", "'7'", "int", 7],
  ["uuid", `unhex(replace('${uuid}1', '-', ''))`, "", `${uuid}1`],
  ["uuid", `unhex(replace('${uuid}1', '-', ''))`, "blob", "ChssPQAAQACAAAAAAAAAAQ=="],
] as const;

const speltScript = spelt.map(
  ([parent, cell, child], index) => `
    create table ${letters(index)}_maker (k ${parent} not null primary key, note text);
    create table ${letters(index)}_part (id integer primary key, r ${child} references ${letters(index)}_maker);
    insert into ${letters(index)}_maker (k) values (${cell});`,
);

let served: Awaited<ReturnType<typeof serve>>;
beforeAll(async () => {
  served = await serve(
    sqlite,
    `pragma foreign_keys = off; begin; ${relationScript.join("")} ${speltScript.join("")}
    create table member (email text collate nocase primary key, name text);
    create table post (id integer primary key, email text references member on delete cascade);
    insert into member (email) values ('a@example.com'), ('b@example.com');
    insert into post values (1, 'A@example.com');
    create table loose (id integer primary key, email text unique, name text);
    create unique index loose_email on loose (email collate nocase);
    create table strict (id integer primary key, email text collate nocase, name text);
    create unique index strict_email on strict (email collate binary);
    insert into loose values (1, 'a', 'old'); insert into strict values (1, 'a', 'old');
    create table tag (k text collate nocase not null, member_email text references member, n int, primary key (k collate binary)) without rowid;
    create index tag_member on tag (member_email collate nocase);
    insert into tag (k, n) values ('a', 1), ('A', 2), ('b', 3), ('B', 4);
    create table word (k text not null, n int, primary key (k collate nocase));
    insert into word values ('a', 1), ('B', 2), ('c', 3);
    create table mixed (id uuid primary key); create table bit (id integer primary key, mixed_id uuid references mixed);
    insert into mixed values ('${uuid}1'), ('${uuid}2'), (upper('${uuid}3'));
    create table shelf (room int, code text collate nocase, id uuid, n int, primary key (room, code, id));
    create table box (n integer primary key, room text, code text, id uuid, foreign key (room, code, id) references shelf);
    insert into shelf values (1, 'a', '${uuid}1', 1), (1, 'b', upper('${uuid}2'), 2), (2, 'a', upper('${uuid}2'), 3);
    insert into box values (1, '01', 'A', '${uuid}1');
    create table branch (k text collate nocase primary key, up text references branch);
    commit;`,
  );
});
afterAll(() => served.close());

const relationOf = (model: string) => {
  const type = served.gateway.schema.getType(model);
  return Object.keys(type.getFields()).at(-1);
};
const upper = (name: string) => name.replace(/^./, (letter) => letter.toUpperCase());

/** Each child's parent, as SQLite's own check finds when that parent is the only one. */
function checkedParents(prefix: string): [number, number][] {
  const file = new Database(served.database.url);
  try {
    file.pragma("foreign_keys = off");
    const children = file.prepare(`select id from ${prefix}_item`).pluck().all() as number[];
    return (file.prepare(`select n from ${prefix}_owner`).pluck().all() as number[]).flatMap((n) => {
      file.exec(`begin; delete from ${prefix}_owner where n <> ${n}`);
      const orphans = (file.pragma(`foreign_key_check(${prefix}_item)`) as { rowid: number }[]).map(
        ({ rowid }) => rowid,
      );
      file.exec("rollback");
      return children.filter((id) => !orphans.includes(id)).map((id): [number, number] => [id, n]);
    });
  } finally {
    file.close();
  }
}

test.each(pairs.map((pair, index) => ({ ...pair, prefix: letters(index) })))(
  "a relation is what the foreign key checks: $parent, $child, indexed $indexed",
  async ({ prefix }) => {
    const expected = checkedParents(prefix);
    expect(expected.length).toBeGreaterThan(1);
    const [up, down] = [relationOf(`${upper(prefix)}Item`), relationOf(`${upper(prefix)}Owner`)];
    const firsts = expected.map(([id]) => id);
    const { items, owners, ...filtered } = await served.data(`{
      items: ${prefix}Items { nodes { id up: ${up} { n } } }
      owners: ${prefix}Owners { nodes { n down: ${down} { totalCount nodes { id } } } }
      linked: ${prefix}Items(where: { ${up}: {} }) { nodes { id } }
      ${[...Array(20).keys()].map((id) => `of${id + 1}: ${prefix}Owners(where: { ${down}: { some: { id: { eq: ${id + 1} } } } }) { nodes { n } }`).join(" ")}
    }`);
    const sorted = (list: number[][]) => list.map(String).sort();
    expect(sorted(items.nodes.filter((item) => item.up).map((item) => [item.id, item.up.n]))).toEqual(
      sorted(expected),
    );
    expect(sorted(owners.nodes.flatMap(({ n, down }) => down.nodes.map(({ id }) => [id, n])))).toEqual(
      sorted(expected),
    );
    for (const { down } of owners.nodes) expect(down.totalCount).toBe(down.nodes.length);
    expect(filtered.linked.nodes.map(({ id }) => id).sort()).toEqual(firsts.sort());
    const bySome = [...Array(20).keys()].flatMap((id) =>
      filtered[`of${id + 1}`].nodes.map(({ n }) => [id + 1, n]),
    );
    expect(sorted(bySome)).toEqual(sorted(expected));
  },
);

const rows = (query: string) => served.database.query(query);
const load = (model: string, text: string, options: object = {}) =>
  served.gateway.importRows(model, Buffer.from(text), { format: "csv", ...options });

describe("a collation on the key", () => {
  test("deleting members with no posts keeps the one whose post spells it differently", async () => {
    await served.data(
      `mutation { deleteMemberWhere(where: { postsByEmail: { none: {} } }, atMost: 9) { errors { code } } }`,
    );
    expect(await rows("select email from member union all select email from post")).toEqual([
      { email: "a@example.com" },
      { email: "A@example.com" },
    ]);
    await expect(load("Member", "email\nz@example.com\n", { mode: "replace" })).rejects.toThrow(/cascade/);
  });

  test("the index decides an upsert and a lookup", async () => {
    const data = await served.data(`mutation {
      upsertLoose(on: [email], input: { email: "A", name: "new" }) { errors { code } }
      upsertStrict(on: [email], input: { email: "A", name: "new" }) { errors { code } }
    }`);
    expect(data).toEqual({ upsertLoose: { errors: [] }, upsertStrict: { errors: [] } });
    expect(await rows("select email || name as row from loose")).toEqual([{ row: "anew" }]);
    expect(await rows("select email || name as row from strict order by id")).toEqual([
      { row: "aold" },
      { row: "Anew" },
    ]);
    expect(await served.data(`{ looseByEmail(email: "A") { id } strictByEmail(email: "A") { id } }`)).toEqual(
      {
        looseByEmail: { id: 1 },
        strictByEmail: { id: 2 },
      },
    );
  });

  test("the index decides an import's upserts", async () => {
    for (const model of ["Loose", "Strict"])
      await load(model, "email,name\nq,1\nQ,2\nr,3\n", { mode: "upsert", on: ["email"] });
    const imported = (table: string) =>
      rows(
        `select group_concat(email || name, ' ' order by id) as list from ${table} where email > 'b' collate nocase`,
      );
    expect(await imported("loose")).toEqual([{ list: "q2 r3" }]);
    expect(await imported("strict")).toEqual([{ list: "q1 Q2 r3" }]);
  });

  test.each([
    ["tags", "select k from tag order by k collate binary"],
    ["words", "select k from word order by k collate nocase"],
  ])("%s page in the order of the primary key's index", async (field, query) => {
    const seen = [];
    for (let after = null; ;) {
      const { page } = await served.data(
        `query ($after: String) { page: ${field}(first: 1, after: $after) { nodes { k } pageInfo { endCursor } } }`,
        { after },
      );
      if (page.nodes.length === 0) break;
      seen.push(...page.nodes);
      after = page.pageInfo.endCursor;
    }
    expect(seen).toEqual(await rows(query));
  });

  test("edits by key reach the row that the index finds, and no other", async () => {
    await served.data(`mutation {
      updateTag(key: { k: "A" }, set: { n: 20 }, expect: { n: 2 }) { row { n } }
      deleteTagWhere(where: { n: { gte: 3, lte: 3 } }, atMost: 1) { errors { code } }
      updateWord(key: { k: "b" }, set: { n: 20 }) { row { n } }
    }`);
    expect(await rows("select k || n as row from tag order by n")).toEqual([
      { row: "a1" },
      { row: "B4" },
      { row: "A20" },
    ]);
    expect(await rows("select k from word where n = 20")).toEqual([{ k: "B" }]);
  });

  test("node finds a row by the id that it had in another case", async () => {
    const { words } = await served.data("{ words { nodes { nodeId } } }");
    await served.database.exec("update word set k = 'A' where k = 'a'");
    const fields = words.nodes.map(
      ({ nodeId }, index) => `n${index}: node(nodeId: "${nodeId}") { ... on Word { k } }`,
    );
    expect(Object.values(await served.data(`{ ${fields.join(" ")} }`))).toEqual(
      await rows("select k from word order by k collate nocase"),
    );
  });

  test("an import writes parents first, however their children spell them", async () => {
    await load("Branch", "k,up\nc,B\nb,A\na,\n");
    expect(await rows("select k from branch order by rowid")).toEqual([{ k: "a" }, { k: "b" }, { k: "c" }]);
  });
});

describe("a foreign key is written in its parent's spelling", () => {
  test.each(
    spelt.map(([parent, cell, child, value], index) => ({
      parent,
      cell,
      child,
      value,
      prefix: letters(index),
    })),
  )("$parent $cell from $child", async ({ prefix, cell, value }) => {
    const [maker, part] = [`${upper(prefix)}Maker`, `${upper(prefix)}Part`];
    const { makers } = await served.data(`{ makers: ${prefix}Makers { nodes { k } } }`);
    const data = await served.data(`mutation {
        a: create${part}(input: { r: ${JSON.stringify(value)} }) { errors { code } }
        b: create${part}(input: { id: 2 }) { errors { code } }
        c: update${part}(key: { id: 2 }, set: { r: ${JSON.stringify(value)} }) { errors { code } }
        d: upsert${maker}(input: { k: "${makers.nodes[0].k}", ${relationOf(maker)}: [{ id: 3 }] }) { errors { code } }
      }`);
    expect(Object.values(data)).toEqual(Array(4).fill({ errors: [] }));
    await load(part, `id,r\n4,${value}\n5,${value}\n`);
    expect(await rows(`select count(*) as n from ${prefix}_part join ${prefix}_maker on k = +r`)).toEqual([
      { n: 5 },
    ]);
    // A text column serves the text that it holds.
    const held = cell.startsWith("replace") ? String(value).replaceAll("-", "") : value;
    const { parts } = await served.data(
      `{ parts: ${prefix}Parts(where: { r: { eq: ${JSON.stringify(held)} } }) { nodes { r } } }`,
    );
    expect(parts.nodes).toEqual(Array(5).fill({ r: held }));
  });

  test("in a key of several columns, of which an update may give some", async () => {
    const data = await served.data(`mutation {
      createBox(input: { n: 2, room: "1", code: "B", id: "${uuid}2" }) { errors { code } }
      updateBox(key: { n: 1 }, set: { room: "2", id: "${uuid}2" }) { errors { code } }
    }`);
    expect(Object.values(data)).toEqual(Array(2).fill({ errors: [] }));
    const boxes = relationOf("Shelf");
    const { shelves } = await served.data(
      `{ shelves(where: { ${boxes}: { some: {} } }) { nodes { n boxes: ${boxes} { nodes { n } } } } }`,
    );
    expect(shelves.nodes).toEqual([
      { n: 2, boxes: { nodes: [{ n: 2 }] } },
      { n: 3, boxes: { nodes: [{ n: 1 }] } },
    ]);
  });

  test("row by row, where the parents differ", async () => {
    await load("Bit", `mixedId\n${uuid}1\n${uuid}3\n`);
    expect(await rows("select mixed_id as id from bit")).toEqual([
      { id: `${uuid}1` },
      { id: `${uuid}3`.toUpperCase() },
    ]);
    const { createBit } = await served.data(
      `mutation { createBit(input: { mixedId: "${uuid}4" }) { errors { code fields } } }`,
    );
    expect(createBit.errors).toEqual([{ code: "FOREIGN_KEY", fields: ["mixedId"] }]);
  });
});
