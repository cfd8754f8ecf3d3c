import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { engines } from "../support/engines.js";
import { serve } from "../support/gateway.js";

const wideColumns = Array.from({ length: 150 }, (_, index) => `c${index}`);
const longName = "n".repeat(63);

const script = (bytes) => `
  create table shelf (id integer primary key, name text not null unique);
  create table book (id bigint primary key, shelf_id integer references shelf, title text, price numeric(12, 2), pages integer);
  create index book_shelf on book (shelf_id);
  insert into shelf values (1, 'a'), (2, 'b'), (3, 'empty');
  insert into book values
    (9007199254740992, 1, '100% Wool', 0.10, 2000000000), (9007199254740993, 1, 'a_b ÉCOLE', 0.20, 2000000000),
    (5, 2, 'axb école', null, null), (6, null, null, 0.05, 1);
  create table visit (page text, seconds integer);
  insert into visit values ('/', 1), ('/', 1), ('/a', null), ('/b', 3), ('/c', 1);
  create view slow_visit as select page, seconds from visit;
  create table seat (hall text, place integer, label text, primary key (hall, place));
  create table ticket (id integer primary key, place integer, hall text, foreign key (hall, place) references seat (hall, place));
  insert into seat values ('a', 1, 'a1'), ('a', 2, 'a2'), ('b', 1, 'b1');
  insert into ticket values (1, 2, 'a'), (2, 1, 'b'), (3, 2, 'a'), (4, null, 'a');
  create table device (id bytea primary key, name text);
  create table reading (id integer primary key, device_id bytea references device);
  insert into device values (${bytes("00ff")}, 'low'), (${bytes("ff00")}, 'high');
  insert into reading values (1, ${bytes("ff00")});
  create table wide (id integer primary key, parent_id integer references wide, ${longName} text, ${wideColumns.map((name, index) => `${name} integer default ${index}`).join(", ")});
  insert into wide (id, parent_id, ${longName}) values (1, null, 'x'), (2, 1, 'y');
`;

describe.each(engines)("connections on $name", (engine) => {
  let served;
  beforeAll(async () => {
    served = await serve(
      engine,
      script((hex) => (engine.name === "sqlite" ? `x'${hex}'` : `'\\x${hex}'`)),
    );
  });
  afterAll(() => served.close());
  const data = (query, variables?) => served.data(query, variables);
  const titles = async (where) =>
    (await data(`{ books(where: ${where}) { nodes { title } } }`)).books.nodes.map(({ title }) => title);

  async function walk(field, selection, backward, more = "") {
    const rows = [];
    for (let cursor, goesOn = true; goesOn;) {
      const range = backward ? "last: 1, before: $cursor" : "first: 1, after: $cursor";
      const { page } = await data(
        `query ($cursor: String) { page: ${field}(${range} ${more}) { nodes { ${selection} } pageInfo { hasNextPage hasPreviousPage endCursor } } }`,
        { cursor },
      );
      rows[backward ? "unshift" : "push"](...page.nodes);
      goesOn = backward ? page.pageInfo.hasPreviousPage : page.pageInfo.hasNextPage;
      cursor = page.pageInfo.endCursor;
    }
    return rows;
  }

  it("keeps keys beyond 2^53 apart in results, cursors and node ids", async () => {
    const books = await walk("books", "id nodeId", false);
    expect(books.map(({ id }) => id)).toEqual(["5", "6", "9007199254740992", "9007199254740993"]);
    for (const { id, nodeId } of books) {
      expect(
        await data(`{ node(nodeId: "${nodeId}") { ... on Book { id } } book(id: ${id}) { id } }`),
      ).toEqual({ node: { id }, book: { id } });
    }
  });

  it("treats % and _ as wildcards only in like and ilike, and folds case beyond ASCII", async () => {
    expect(await titles(`{ title: { contains: "%" } }`)).toEqual(["100% Wool"]);
    expect(await titles(`{ title: { startsWith: "a_b" } }`)).toEqual(["a_b ÉCOLE"]);
    expect(await titles(`{ title: { endsWith: "wool" } }`)).toEqual([]);
    expect(await titles(`{ title: { like: "a_b é%" } }`)).toEqual(["axb école"]);
    expect(await titles(`{ title: { ilike: "A_B é%" } }`)).toEqual(["axb école", "a_b ÉCOLE"]);
    expect(await titles(`{ title: { icontains: "_B école" } }`)).toEqual(["a_b ÉCOLE"]);
    expect(await titles(`{ title: { eq: "'; drop table book; --" } }`)).toEqual([]);
  });

  it("reads empty lists as logic does, and a missing operand as no condition", async () => {
    expect(await titles(`{ or: [] }`)).toHaveLength(0);
    expect(await titles(`{ and: [] }`)).toHaveLength(4);
    expect(await titles(`{ title: { in: [] } }`)).toHaveLength(0);
    expect(await titles(`{ title: { notIn: [] } }`)).toHaveLength(3);
    const query = `query ($x: String) { books(where: { not: { title: { eq: $x } }, shelf: { name: { eq: $x } } }) { totalCount } }`;
    expect((await data(query)).books.totalCount).toBe(4);
  });

  it("keeps what is always true under not, so that a delete is not widened", async () => {
    expect(await titles(`{ not: { and: [] } }`)).toEqual([]);
    expect(
      await data(`mutation {
        books: deleteBookWhere(where: { not: { and: [] } }, atMost: 9, dryRun: true) { count }
        shelves: deleteShelfWhere(where: { not: { books: { every: {} } } }, atMost: 9, dryRun: true) { count }
      }`),
    ).toEqual({ books: { count: 0 }, shelves: { count: 0 } });
  });

  it.each(["some", "every", "none"])(
    "reads a missing operand under %s as no condition",
    async (quantifier) => {
      const query = `query ($x: String) { shelves(where: { books: { ${quantifier}: { title: { eq: $x } } } }) { totalCount } }`;
      expect((await data(query)).shelves.totalCount).toBe(3);
    },
  );

  it("takes thousands of operands and alternatives", async () => {
    const ids = Array.from({ length: 40_000 }, (_, index) => String(index + 6));
    const query = `query ($where: BookFilter) { books(where: $where) { totalCount } }`;
    expect((await data(query, { where: { id: { in: ids } } })).books.totalCount).toBe(1);
    expect(
      (await data(query, { where: { or: ids.slice(0, 1500).map((eq) => ({ id: { eq } })) } })).books
        .totalCount,
    ).toBe(1);
  });

  it("sums exactly, over all that matches and for each parent", async () => {
    const totals =
      "totalCount aggregate { sum { id price pages } avg { pages } min { title } max { price } }";
    const { shelves, books } = await data(
      `{ books(first: 1) { ${totals} } shelves { nodes { books(first: 0) { ${totals} } } } }`,
    );
    expect(books.aggregate.sum).toEqual({ id: "18014398509481996", price: "0.35", pages: "4000000001" });
    expect(shelves.nodes[0].books).toEqual({
      totalCount: 2,
      aggregate: {
        sum: { id: "18014398509481985", price: "0.30", pages: "4000000000" },
        avg: { pages: 2e9 },
        min: { title: "100% Wool" },
        max: { price: "0.20" },
      },
    });
    expect(shelves.nodes[2].books).toEqual({
      totalCount: 0,
      aggregate: {
        sum: { id: null, price: null, pages: null },
        avg: { pages: null },
        min: { title: null },
        max: { price: null },
      },
    });
  });

  it("gives one relation under two aliases its own rows and fields", async () => {
    expect(
      await data(
        `{ shelfByName(name: "a") { cheap: books(first: 1) { nodes { price } } dear: books(last: 1) { nodes { title } } } }`,
      ),
    ).toEqual({
      shelfByName: { cheap: { nodes: [{ price: "0.10" }] }, dear: { nodes: [{ title: "a_b ÉCOLE" }] } },
    });
  });

  it.each([
    ["visits", false],
    ["visits", true],
    ["slowVisits", false],
    ["slowVisits", true],
  ])("pages the keyless %s by position, backward: %s", async (field, backward) => {
    const rows = await walk(field, "page", backward, "orderBy: { seconds: DESC }");
    expect(rows.map(({ page }) => page)).toEqual(["/a", "/b", "/", "/", "/c"]);
  });

  it("pairs a composite key in its constraint's order", async () => {
    const { tickets, seat } = await data(`{
      tickets { nodes { seat: seatByHallAndPlace { label } } }
      seat(hall: "a", place: 2) { nodeId tickets: ticketsByHallAndPlace { nodes { id } } }
    }`);
    expect(tickets.nodes.map((ticket) => ticket.seat?.label)).toEqual(["a2", "b1", "a2", undefined]);
    expect(seat.tickets.nodes).toEqual([{ id: 1 }, { id: 3 }]);
    expect(await data(`{ node(nodeId: "${seat.nodeId}") { ... on Seat { label } } }`)).toEqual({
      node: { label: "a2" },
    });
    expect((await walk("seats", "label", true)).map(({ label }) => label)).toEqual(["a1", "a2", "b1"]);
  });

  it("serves binary keys", async () => {
    expect(await walk("devices", "id readings { totalCount nodes { device { name } } }", false)).toEqual([
      { id: "AP8=", readings: { totalCount: 0, nodes: [] } },
      { id: "/wA=", readings: { totalCount: 1, nodes: [{ device: { name: "high" } }] } },
    ]);
    const { device } = await data(`{ device(id: "/wA=") { nodeId } }`);
    expect(await data(`{ node(nodeId: "${device.nodeId}") { ... on Device { name } } }`)).toEqual({
      node: { name: "high" },
    });
  });

  it("serves 150 columns, long names and long aliases at the root, through relations and in a payload", async () => {
    const alias = "a".repeat(80);
    const all = `${alias}: ${longName} ${wideColumns.join(" ")}`;
    const row = (text) => ({
      [alias]: text,
      ...Object.fromEntries(wideColumns.map((name, index) => [name, index])),
    });
    expect(
      await data(
        `{ wide(id: 2) { ${all} parent { ${all} ${alias}b: widesByParent { nodes { ${all} } } } } }`,
      ),
    ).toEqual({
      wide: { ...row("y"), parent: { ...row("x"), [`${alias}b`]: { nodes: [row("y")] } } },
    });
    expect(
      await data(`mutation { createWide(input: { id: 3, ${longName}: "z" }) { row { ${all} } } }`),
    ).toEqual({ createWide: { row: row("z") } });
  });

  it("refuses bad arguments by name, and still answers the other fields", async () => {
    const { endCursor } = (await data(`{ books(first: 1) { pageInfo { endCursor } } }`)).books.pageInfo;
    const altered = Buffer.from(Buffer.from(endCursor, "base64url").toString().replace('5"', '7"')).toString(
      "base64url",
    );
    for (const [given, message] of [
      [`after: "nonsense"`, /after.*damaged/],
      [`before: "${endCursor.slice(0, -2)}"`, /before.*damaged/],
      [`after: "${altered}"`, /after.*damaged/],
      [`after: "${endCursor}", orderBy: { title: ASC }`, /after.*another.*ordering/],
      [`first: -1`, /first.*positive/],
      [`last: -1`, /last.*positive/],
      [`offset: -1`, /offset.*positive/],
      [`where: { title: { eq: null } }`, /where\.title\.eq.*isNull/],
      [`where: { title: { like: "a\\\\" } }`, /where\.title\.like.*backslash/],
    ]) {
      const result = await served.request(
        `{ shelf(id: 9) { books(${given}) { totalCount } } other: shelf(id: 1) { name } }`,
      );
      expect(result.data).toEqual({ shelf: null, other: { name: "a" } });
      expect(result.errors).toMatchObject([
        { message: expect.stringMatching(message), extensions: { code: "BAD_INPUT" } },
      ]);
    }
    for (const [query, message] of [
      [
        `{ books(where: { price: { gt: "cheap" } }) { totalCount } }`,
        /where\.price\.gt.*"1\.50"|where\.price\.gt.*decimal/,
      ],
      [`{ node(nodeId: "abc") { nodeId } }`, /nodeId/],
    ]) {
      expect((await served.request(query)).errors).toMatchObject([
        { message: expect.stringMatching(message), extensions: { code: "BAD_INPUT" } },
      ]);
    }
  });
});
