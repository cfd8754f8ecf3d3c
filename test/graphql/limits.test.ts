import Sqlite from "better-sqlite3";
import { getIntrospectionQuery } from "graphql";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { sqlite } from "../support/engines.js";
import { serve, serveDatabase } from "../support/gateway.js";
import { enginesAndLanes } from "../support/lanes.js";
import { controlClock, hour } from "../support/time.js";

const script = `
  create table parent (id integer primary key, story text);
  create table child (id integer primary key, parent_id integer references parent);
  create index child_parent on child (parent_id);
  insert into parent values (1, '${"x".repeat(20_000)}');
  insert into child with recursive n (i) as (select 1 union all select i + 1 from n where i < 1000) select i, 1 from n;
  create table tag (name text not null primary key);
  insert into tag select story from parent;
  create view slow_total as select count(*) as total from child a, child b, child c, child d where a.id + b.id + c.id > d.id;
`;

const repeat = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join(" ");
const nodeId = Buffer.from('[1,"Parent","1"]').toString("base64url");

/** Whether a statement is reading the SQLite file. */
function isLocked(path: string) {
  const file = new Sqlite(path, { timeout: 0 });
  try {
    file.exec("begin exclusive");
    return false;
  } catch (error) {
    if (error.code !== "SQLITE_BUSY") throw error;
    return true;
  } finally {
    file.close();
  }
}

describe.each(enginesAndLanes)("limits on $name, $lane lane", ({ engine, config }) => {
  let served;
  beforeAll(async () => {
    served = await serve(engine, script, {
      ...config,
      limits: { maxEdits: 50, maxResponseBytes: 10_000_000 },
    });
  });
  afterAll(() => served.close());

  it.each(
    [
      ["maxPageSize", "{ children(first: 1001) { totalCount } }"],
      ["maxPageSize", "{ parent(id: 1) { children(last: 1001) { totalCount } } }"],
      [
        "maxDepth",
        `{ child(id: 1) ${"{ parent { children { nodes ".repeat(8)} { id } ${"} } }".repeat(8)} }`,
      ],
      ["maxDepth", "{ a ".repeat(100_000)],
      ["maxDepth", `{ children(where: ${"{ not: ".repeat(30)} {} ${"}".repeat(30)}) { totalCount } }`],
      ["maxDepth", `{ children(where: ${"[".repeat(100_000)}) { totalCount } }`],
      [
        "maxFields",
        `{ ...f0 } ${repeat(3000, (index) => `fragment f${index} on Query { ...f${index + 1} }`)}`,
      ],
      ["maxFields", `{ ${repeat(5001, (index) => `a${index}: __typename`)} }`],
      [
        "maxFields",
        `{ ...f0 } ${repeat(20, (index) => `fragment f${index} on Query { ...f${index + 1} ...f${index + 1} }`)} fragment f20 on Query { __typename }`,
      ],
      ["maxFields", `{ ${repeat(2000, () => "child(id: 1) { id }")} }`],
      ["maxFields", `{ ${repeat(400, (index) => `a${index}: __schema { types { name } }`)} }`],
      ["maxFields", `${"#\n".repeat(200_000)} { __typename }`],
      [
        "maxRows",
        "{ children(first: 1000) { nodes { parent { children(first: 1000) { nodes { id } } } } } }",
      ],
      [
        "maxRows",
        "{ children(first: 50) { nodes { parent { children(first: 50) { nodes { parent { children(first: 50) { edges { cursor } } } } } } } } }",
      ],
      [
        "maxRows",
        `{ ${repeat(101, (index) => `a${index}: node(nodeId: "${nodeId}") { ... on Parent { children(first: 1000) { nodes { id } } } }`)} }`,
      ],
      ["maxResponseBytes", "{ children(first: 1000) { nodes { parent { story } } } }"],
      ["maxResponseBytes", `{ parent(id: 1) { ${repeat(600, (index) => `a${index}: story`)} } }`],
      ["maxResponseBytes", `{ children(first: 1000) { nodes { ${"a".repeat(20_000)}: id } } }`],
      [
        "maxResponseBytes",
        `{ parents { aggregate { max { ${repeat(600, (index) => `a${index}: story`)} } } } }`,
      ],
      [
        "maxResponseBytes",
        `{ parents(orderBy: { story: ASC }) { edges { ${repeat(600, (index) => `a${index}: cursor`)} } } }`,
      ],
      [
        "maxResponseBytes",
        `{ parents(orderBy: { story: ASC }) { pageInfo { ${repeat(600, (index) => `a${index}: endCursor`)} } } }`,
      ],
      ["maxResponseBytes", `{ tags { nodes { ${repeat(600, (index) => `a${index}: nodeId`)} } } }`],
      [
        "maxResponseBytes",
        `mutation { applyEdits(edits: [${repeat(50, () => "{ updateParent: { key: { id: 1 }, set: { id: null } } }")}]) {
          errors { ${"a".repeat(250_000)}: message } } }`,
      ],
      ["maxFields", `{ __schema { types { fields { ${"a".repeat(20_000)}: name } } } }`],
      ["maxFields", `{ dataModels { row { holders { ${"a".repeat(20_000)}: name } } } }`],
      [
        "maxDepth",
        `query ($where: ChildFilter = ${"{ not: ".repeat(30)} {} ${"}".repeat(30)}) { children(where: $where) { totalCount } }`,
      ],
      [
        "maxBodyBytes",
        `query ($a: String! = "${"x".repeat(20_000)}") { parents(where: { story: { in: [${"$a ".repeat(1000)}] } }) { totalCount } }`,
      ],
      [
        "maxEdits",
        `mutation { applyEdits(edits: [${repeat(51, (index) => `{ createParent: { id: ${index + 2} } }`)}]) { errors { code } } }`,
      ],
      [
        "maxEdits",
        `mutation { createParent(input: { id: 2, children: [${repeat(50, (index) => `{ id: ${index + 2000} }`)}] }) { errors { code } } }`,
      ],
    ].map(([limit, query], index) => ({ limit, query, index })),
  )("refuses oversized document $index, naming $limit", async ({ limit, query }) => {
    const { errors } = await served.request(query);
    expect(errors?.[0]).toMatchObject({
      message: expect.stringContaining(`limits.${limit}`),
      extensions: { code: "LIMIT_EXCEEDED" },
    });
    expect(await served.database.query("select id from parent")).toHaveLength(1);
  });

  it.each(
    [
      ["maxDepth", `${'{"not":'.repeat(30)}{}${"}".repeat(30)}`],
      ["maxDepth", `${'{"not":'.repeat(9000)}{}${"}".repeat(9000)}`],
      ["maxDepth", `${"[".repeat(500_000)}${"]".repeat(500_000)}`],
      ["maxFields", `{"or":[${'{"id":{"eq":1}},'.repeat(6000)}{}]}`],
      ["maxEdits", `{"or":[${"{},".repeat(1_000_000)}{}]}`],
    ].map(([limit, where], index) => ({ limit, where, index })),
  )("refuses oversized variables $index, naming $limit", async ({ limit, where }) => {
    const body = `{"query":"query ($where: ChildFilter) { children(where: $where) { totalCount } }","variables":{"where":${where}}}`;
    expect((await (await served.post(body)).json()).errors).toMatchObject([
      { message: expect.stringContaining(`limits.${limit}`), extensions: { code: "LIMIT_EXCEEDED" } },
    ]);
  });

  it("weighs a variable as often as one field's arguments use it", async () => {
    const ids = Array.from({ length: 5000 }, (_, index) => index + 1);
    const using = (times) =>
      served.request(
        `query ($ids: [Int!]) { children(where: { or: [${"{ id: { in: $ids } }".repeat(times)}] }) { totalCount } }`,
        { ids },
      );
    expect(await using(3)).toEqual({ data: { children: { totalCount: 1000 } } });
    expect((await using(1000)).errors).toMatchObject([
      { message: expect.stringContaining("limits.maxBodyBytes"), extensions: { code: "LIMIT_EXCEEDED" } },
    ]);
  });

  it("serves what is just inside the limits", async () => {
    expect((await served.data("{ children { nodes { id } } }")).children.nodes).toHaveLength(100);
    const { children } = await served.data(
      "{ children(first: 99) { nodes { parent { children(first: 1000) { nodes { id } } } } } }",
    );
    expect(children.nodes[98].parent.children.nodes).toHaveLength(1000);
    const options = {
      descriptions: true,
      specifiedByUrl: true,
      directiveIsRepeatable: true,
      inputValueDeprecation: true,
      oneOf: true,
    };
    expect((await served.data(getIntrospectionQuery(options))).__schema.queryType.name).toBe("Query");
  });

  async function isRunning() {
    if (engine.name === "sqlite") return isLocked(served.database.url);
    const running =
      "select 1 from pg_stat_activity where datname = current_database() and state = 'active' and pid <> pg_backend_pid() and query like '%slow_total%'";
    return (await served.database.query(running)).length > 0;
  }

  async function expectTimeout(query, exclude = []) {
    const clock = controlClock();
    const hasty = await serveDatabase(served.database, { ...config, exclude, limits: { timeoutMs: hour } });
    onTestFinished(() => hasty.close());
    // The start samples the slow view, in a child that may not have died yet.
    await expect.poll(isRunning).toBe(false);
    const answer = hasty.request(query);
    await expect.poll(isRunning).toBe(true);
    clock.skip(hour);
    expect((await answer).errors).toMatchObject([
      { message: expect.stringContaining("limits.timeoutMs"), extensions: { code: "TIMEOUT" } },
    ]);
    expect(await hasty.data("{ child(id: 1) { id } }")).toEqual({ child: { id: 1 } });
    await expect.poll(isRunning).toBe(false);
  }

  it("stops a slow view in the database", async () => {
    await expectTimeout("{ slowTotals { nodes { total } } }");
    await served.database.exec("update parent set story = story");
  });

  // PostgreSQL turns this filter into joins, and is done at once.
  it.runIf(engine.name === "sqlite")("stops a slow filter on tables", () =>
    expectTimeout(
      `{ children(where: ${"{ parent: { children: { some: ".repeat(4)} { not: { or: [{ id: { gt: 0 } }, { parentId: { eq: 7 } }] } } ${"} } }".repeat(4)}) { totalCount } }`,
      ["slow_total"],
    ),
  );
});

describe("trusted documents", () => {
  it("runs only those, by id or by their exact text", async () => {
    const count = "{ children { totalCount } }";
    const { post, close } = await serve(sqlite, script, { trustedDocuments: { count } });
    onTestFinished(close);
    const send = async (body) => (await post(JSON.stringify(body))).json();
    for (const body of [
      { documentId: "count" },
      { query: count },
      { extensions: { persistedQuery: { sha256Hash: "count" } } },
    ]) {
      expect(await send(body)).toEqual({ data: { children: { totalCount: 1000 } } });
    }
    for (const body of [
      { documentId: "constructor" },
      { query: "{ parents { totalCount } }" },
      { query: "{ __schema { types { name } } }" },
    ]) {
      expect(await send(body)).toMatchObject({ errors: [{ extensions: { code: "FORBIDDEN" } }] });
    }
  });
});
