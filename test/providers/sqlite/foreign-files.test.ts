import { text } from "node:stream/consumers";
import Sqlite from "better-sqlite3";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { bind, sql } from "../../../src/sql/sql.js";
import { sqlite } from "../../support/engines.js";
import { serveDatabase } from "../../support/gateway.js";
import { open, openColumn } from "./open.js";

// What other programs leave in a file: text in another encoding, their own collations, and SQL that only they accept.

/** The bytes of "für" and "fär" in Latin-1, half a surrogate pair, a cut character, and a real U+FFFD among valid text. */
const words = [
  "66fc72",
  "66e472",
  "66efbfbd72",
  "66fc72",
  "667a",
  "66eda080",
  "66e282",
  "66c3bc72",
  "ff0022",
];
const validWords = new Map([
  ["66efbfbd72", "f\ufffdr"],
  ["667a", "fz"],
  ["66c3bc72", "für"],
]);
const literal = (hex: string) => `cast(x'${hex}' as text)`;

const collations = `
  create table contacts (n integer primary key, name text collate nocase, city text);
  create index contact_names on contacts (name);
  insert into contacts values (1, 'b', 'Oslo'), (2, 'A\ufffd', null), (3, null, 'Bern');
  create table labels (code text collate nocase primary key not null, n int);
  insert into labels values ('b', 3), ('a', 2), ('C', 1);
  create table calls (n integer primary key, contact_id int references contacts, note text collate nocase);
  insert into calls values (1, 1, 'x'), (2, 1, 'y');
  create table packed (code text collate nocase primary key) without rowid;
  pragma writable_schema = on;
  update sqlite_schema set sql = replace(sql, 'nocase', 'LOCALIZED');`;

const brokenObjects = `
  create table stamps (n integer primary key, at text, now text);
  create table audits (at text);
  create trigger stamp after update of now on stamps begin insert into audits values (datetime("now")); end;
  insert into stamps (n) values (1);
  create view recent as select datetime("now") as at;
  create table strays (n integer primary key, owner int references owners (id));
  create table teams (n integer primary key, name text);
  create table players (n integer primary key, team text references teams (name));
  create table memos (n integer primary key);
  create trigger remember after insert on memos begin insert into history values (new.n); end;`;

const script = `
  pragma foreign_keys = off;
  create table words (n integer primary key, word text not null, seen int);
  insert into words (word) values ${words.map((hex) => `(${literal(hex)})`).join()};
  create view word_views as select n, word from words;
  create table tags (code text primary key not null, n int, seen int);
  insert into tags (code, n) select word, min(n) from words group by word;
  create table uses (n integer primary key, tag_code text references tags);
  insert into uses select n, word from words;
  create table files (n integer primary key, content blob);
  insert into files values (1, ${literal("66fc72")});
  create table documents (n integer primary key, body text);
  insert into documents values (1, 'private');
  create view titles as select n, body ->> 'title' as title, json_extract('{}', body) as other from documents;
  create virtual table boxes using rtree (id, low, high);
  create virtual table pages using fts5 (title, body);
  ${brokenObjects}`;

function runUnchecked(path: string, text: string) {
  new Sqlite(path).unsafeMode().exec(text).close();
}

let site: Awaited<ReturnType<typeof serveDatabase>>;
const previousWords: unknown[] = [];

beforeAll(async () => {
  const database = await sqlite.createDatabase(script);
  runUnchecked(database.url, collations);
  const validateSet = ({ previous }) => void previousWords.push(previous?.code);
  site = await serveDatabase(database, {
    models: { Tag: { validateSet }, Box: { key: ["id"] }, Page: { key: ["title"] } },
  });
});
afterAll(() => site.close());

const plain = async (query: string) =>
  (await site.database.query(query)).map((row) => Object.values(row as object)[0]);
const failure = (code: string, message: RegExp) => ({
  errors: [{ message: expect.stringMatching(message), extensions: { code } }],
});

async function pageByOne(field: string, orderBy = "[]") {
  const seen: number[] = [];
  for (let after = null, more = true; more && seen.length < 20;) {
    const { page } = await site.data(
      `query ($after: String) { page: ${field}(first: 1, after: $after, orderBy: ${orderBy}) {
        nodes { n } pageInfo { endCursor hasNextPage } } }`,
      { after },
    );
    seen.push(page.nodes[0].n);
    ({ endCursor: after, hasNextPage: more } = page.pageInfo);
  }
  return seen;
}

describe("text that is not UTF-8", () => {
  test.each(["words", "wordViews"])("is an error in %s, and a real U+FFFD is served", async (field) => {
    const { data, errors } = await site.request(`{ page: ${field}(orderBy: { n: ASC }) { nodes { word } } }`);
    expect(data.page.nodes).toEqual(words.map((hex) => ({ word: validWords.get(hex) ?? null })));
    const { errors: one } = failure("BAD_STORED_VALUE", /word.*UTF-8/);
    expect(errors).toMatchObject(words.filter((hex) => !validWords.has(hex)).flatMap(() => one));
  });

  test("pages once for each row, as an order and as a key", async () => {
    expect(await pageByOne("words", "{ word: ASC }")).toEqual(
      await plain("select n from words order by word, n"),
    );
    expect(await pageByOne("words", "{ word: DESC }")).toEqual(
      await plain("select n from words order by word desc, n"),
    );
    expect(await pageByOne("tags")).toEqual(await plain("select n from tags order by code"));
  });

  test("keeps keys apart in relations and node ids", async () => {
    const { tags } = await site.data("{ tags { nodes { n nodeId uses: usesByTagCode { nodes { n } } } } }");
    expect(tags.nodes.map(({ uses }) => uses.nodes.map(({ n }) => n).join())).toEqual(
      await plain("select group_concat(n) from uses group by tag_code order by tag_code"),
    );
    expect(new Set(tags.nodes.map(({ nodeId }) => nodeId)).size).toBe(new Set(words).size);
    for (const { n, nodeId } of tags.nodes) {
      const { node } = await site.data(`{ node(nodeId: "${nodeId}") { ... on Tag { n } } }`);
      expect(node).toEqual(validWords.has(words[n - 1]) ? { n } : null);
    }
  });

  test("is an error in an aggregate and in what a write returns", async () => {
    const error = failure("BAD_STORED_VALUE", /UTF-8/);
    expect(await site.request("{ words { aggregate { max { word } } } }")).toMatchObject(error);
    const update = (n: number) =>
      site.request(`mutation { updateWord(key: { n: ${n} }, set: { seen: 1 }) { row { word } } }`);
    expect(await update(1)).toMatchObject(error);
    expect(await update(3)).toEqual({ data: { updateWord: { row: { word: "f\ufffdr" } } } });
  });

  test("is edited in its own row, and reaches a hook with its bytes", async () => {
    await site.data(
      "mutation { updateTagWhere(where: { n: { in: [1, 2] } }, set: { seen: 1 }, atMost: 2) { count } }",
    );
    expect(await plain("select hex(code) from tags where seen order by n")).toEqual(["66FC72", "66E472"]);
    expect(previousWords.toSorted()).toEqual(["f\udce4r", "f\udcfcr"]);
  });

  test("stops an export, which is whole without those rows", async () => {
    const where = { n: { in: [3, 5, 8] } };
    expect(await text(site.gateway.exportRows("Word", { where, columns: ["word"] }))).toMatch(
      /^word\r?\nf\ufffdr\r?\nfz\r?\nfür\r?\n$/,
    );
    for (const model of ["Word", "WordView"])
      await expect(text(site.gateway.exportRows(model))).rejects.toMatchObject({ code: "BAD_STORED_VALUE" });
  });

  test("is an error in a hook's query, and can be served as Binary", async () => {
    const { write } = await open(
      `create table t (v text); insert into t values (${literal("fc")}), ('\ufffd')`,
    );
    const query = (id: bigint) =>
      write((transaction) => transaction.records(sql`select v from t where rowid = ${bind(id)}; -- the end`));
    await expect(query(1n)).rejects.toMatchObject({ code: "BAD_STORED_VALUE" });
    expect(await query(2n)).toEqual([{ v: "\ufffd" }]);
    const config = { models: { T: { columns: { v: { type: "Binary" } } } } } as const;
    const { values } = await openColumn("text", [literal("66fc")], config);
    expect(await values()).toEqual([Buffer.from("66fc", "hex").toString("base64")]);
  });

  test("is served as its bytes by a blob column", async () => {
    expect(await text(site.gateway.exportRows("File"))).toContain(
      Buffer.from("66fc72", "hex").toString("base64"),
    );
  });

  test.each([
    ["UTF-16le", "6100fdff", "610000d8"],
    ["UTF-16be", "0061fffd", "0061d800"],
  ])("is told from a real U+FFFD in a %s database", async (encoding, real, half) => {
    const { rows, other } = await open(`pragma encoding = '${encoding}'; create table t (v text)`);
    for (const hex of [real, half])
      other.prepare("insert into t values (cast(? as text))").run(Buffer.from(hex, "hex"));
    expect(await rows(sql`select v from t`)).toEqual([["a\ufffd"], ["a\ud800"]]);
  });
});

describe("a collation that Rowgate lacks", () => {
  test("does not keep a column from being read, counted or searched", async () => {
    expect(
      await site.data(`{
        contacts { totalCount nodes { name calls(first: 1) { nodes { note } } } }
        found: contacts(where: { name: { startsWith: "b", isNull: false } }, orderBy: { city: ASC }) { nodes { n } }
        call(n: 1) { contact { name } }
      }`),
    ).toEqual({
      contacts: {
        totalCount: 3,
        nodes: [
          { name: "b", calls: { nodes: [{ note: "x" }] } },
          { name: "A\ufffd", calls: { nodes: [] } },
          { name: null, calls: { nodes: [] } },
        ],
      },
      found: { nodes: [{ n: 1 }] },
      call: { contact: { name: "b" } },
    });
    expect(await pageByOne("contacts", "{ city: ASC }")).toEqual([3, 1, 2]);
    expect(await text(site.gateway.exportRows("Contact"))).toContain("A\ufffd");
  });

  test("in a key leaves its rows to be paged, and edited by a filter", async () => {
    expect(await pageByOne("labels")).toEqual(
      await plain("select n from labels order by code collate binary"),
    );
    await site.data(
      "mutation { updateLabelWhere(where: { n: { eq: 3 } }, set: { n: 4 }, atMost: 1) { count } }",
    );
    expect(await plain("select code from labels where n = 4")).toEqual(["b"]);
  });

  test("allows a write that needs no such index", async () => {
    expect(await site.data(`mutation { createCall(input: { note: "z" }) { row { note } } }`)).toEqual({
      createCall: { row: { note: "z" } },
    });
  });

  test.each([
    `{ contacts(where: { name: { eq: "b" } }) { totalCount } }`,
    "{ contacts(orderBy: { name: ASC }) { nodes { n } } }",
    `{ label(code: "a") { n } }`,
    `mutation { createContact(input: { name: "c" }) { row { n } } }`,
  ])("is named when %s is refused", async (query) => {
    expect(await site.request(query)).toMatchObject(failure("BAD_CONFIGURATION", /"localized"/i));
  });

  test("is named at the start", async () => {
    const { path, provider } = await open("create table t (v)");
    runUnchecked(path, collations);
    expect((await provider.introspect()).warnings).toEqual(
      expect.arrayContaining([
        expect.stringMatching(/"contacts" uses the collation "LOCALIZED"/),
        expect.stringMatching(/"packed" is skipped.*"LOCALIZED"/),
      ]),
    );
  });
});

describe("an object that does not compile", () => {
  const cases = [
    [`updateStamp(key: { n: 1 }, set: { now: "x" })`, /trigger "stamp".*with 'now'/],
    ["createStray(input: { n: 1 })", /foreign key of "strays".*"owners".*Create that table/],
    ["createPlayer(input: { n: 1 })", /foreign key of "players".*"teams".*Add that index/],
    ["createMemo(input: { n: 1 })", /trigger "remember".*history.*Correct it/],
  ] as const;

  test.each(cases)("is named with its cure when %s is refused", async (edit, message) => {
    const result = await site.request(`mutation { ${edit} { errors { code } } }`);
    expect(result).toMatchObject(failure("BAD_CONFIGURATION", message));
  });

  test("is named at the start", async () => {
    const { warnings } = await open(brokenObjects);
    const expected = [...cases.map(([, message]) => message), /view "recent" is skipped.*with 'now'/];
    expect(warnings).toEqual(
      expect.arrayContaining(expected.map((message) => expect.stringMatching(message))),
    );
  });

  test("refuses no edit that can do without it", async () => {
    await site.data(`mutation { updateStamp(key: { n: 1 }, set: { at: "x" }) { row { n } } }`);
    expect(await plain("select at from stamps")).toEqual(["x"]);
  });
});

test.each([
  ["title", /defines Title failed.*malformed JSON/],
  ["other", /defines Title failed.*bad JSON path\. Correct/],
])("a view whose SQL fails for %s names its model and the cause, but no value", async (column, message) => {
  const result = await site.request(`{ titles { nodes { ${column} } } }`);
  expect(result).toMatchObject(failure("BAD_CONFIGURATION", message));
  await expect(text(site.gateway.exportRows("Title", { columns: [column] }))).rejects.toThrow(message);
});

describe("a virtual table", () => {
  test("of R*Tree gives the id and the coordinates that it stored", async () => {
    const { createBox } = await site.data(
      "mutation { createBox(input: { low: 0.1, high: 2 }) { row { id low high } } }",
    );
    expect([createBox.row]).toEqual(await site.database.query("select * from boxes"));
    expect(createBox.row.id).toBe(1);
    expect(
      await site.data("mutation { createBox(input: { id: 1, low: 0, high: 0 }) { errors { code } } }"),
    ).toEqual({
      createBox: { errors: [{ code: "UNIQUE" }] },
    });
    expect(
      await site.data(
        "mutation { updateBoxWhere(where: { id: { eq: 1 } }, set: { id: 7 }, atMost: 1) { count } }",
      ),
    ).toEqual({ updateBoxWhere: { count: 1 } });
    expect(await plain("select id from boxes")).toEqual([7]);
  });

  test("of FTS5 takes creates, updates and deletes", async () => {
    const where = `where: { title: { eq: "a" } }, atMost: 1`;
    expect(
      await site.data(`mutation {
        createPage(input: { title: "a", body: "b" }) { row { title body } }
        updatePageWhere(${where}, set: { body: "c" }) { count }
      }`),
    ).toEqual({ createPage: { row: { title: "a", body: "b" } }, updatePageWhere: { count: 1 } });
    expect(await plain("select title from pages where pages match 'c'")).toEqual(["a"]);
    await site.data(`mutation { deletePageWhere(${where}) { count } }`);
    expect(await plain("select title from pages")).toEqual([]);
  });
});
