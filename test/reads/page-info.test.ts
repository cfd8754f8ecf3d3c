import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { arrayModel, defineModel } from "../../src/index.js";
import { engines } from "../support/engines.js";
import { serve } from "../support/gateway.js";

const ids = [1, 2, 3, 4, 5, 6];
const rows = ids.map((id) => ({ id }));

/** The pagination algorithm of Relay's Cursor Connections Specification, with an id in place of each cursor. */
function specified({ first, last, after, before }) {
  const between = ids.filter((id) => id > (after ?? 0) && id < (before ?? Infinity));
  let edges = between;
  if (first !== undefined && edges.length > first) edges = edges.slice(0, first);
  if (last !== undefined && edges.length > last) edges = edges.slice(edges.length - last);
  return {
    edges,
    hasPreviousPage: last === undefined ? after !== undefined : between.length > last,
    hasNextPage: first === undefined ? before !== undefined : between.length > first,
  };
}

const children = (name: string, key: string) => `
  create table ${name} (id integer ${key}, parent_id integer references parent);
  insert into ${name} values ${ids.map((id) => `(${id}, 1)`).join()};`;
const script = `
  create table parent (id integer primary key);
  insert into parent values (1);
  ${children("item", "primary key")} ${children("entry", "")} ${children("quick_item", "primary key")}
  create index by_parent on quick_item (parent_id);`;

const columns = { id: "Int!" } as const;
const keyed = { columns, key: ["id"], sorted: true };
const sliced = { slice: (offset, limit) => rows.slice(offset, offset + limit), count: () => rows.length };
const sources = () => ({
  copy: arrayModel(rows, { key: ["id"] }),
  scan: defineModel({ ...keyed, rows: () => rows }),
  slice: defineModel({ ...keyed, ...sliced }),
  looseScan: defineModel({ columns, rows: () => rows }),
  looseSlice: defineModel({ columns, ...sliced }),
});

const size = fc.option(fc.nat(ids.length), { nil: undefined, freq: 3 });
const place = fc.option(fc.constantFrom(...ids), { nil: undefined, freq: 3 });
const ranges = [
  { first: 2, before: 3 },
  { first: 2, before: 4 },
  { last: 2, after: 4 },
  { last: 2, after: 3 },
  { first: 1, last: 3 },
  ...fc.sample(fc.record({ first: size, last: size, after: place, before: place }), {
    seed: 15,
    numRuns: 60,
  }),
];

describe.each(engines)("pageInfo on $name", (engine) => {
  let served;
  beforeAll(async () => {
    served = await serve(engine, script, { sources: sources() });
  });
  afterAll(() => served.close());

  const tables = ["items", "quickItems", "entries"];
  const ofSources =
    engine.name === "sqlite" ? ["copies", "scans", "slices", "looseScans", "looseSlices"] : [];

  it.each([
    ...[...tables, ...ofSources].map((field) => ({ field, isNested: false })),
    ...tables.map((field) => ({ field, isNested: true })),
  ])("follows the specification for $field, nested: $isNested", async ({ field, isNested }) => {
    const connection = `page: ${field}(first: $first, last: $last, after: $after, before: $before) {
      edges { cursor node { id } } pageInfo { hasPreviousPage hasNextPage startCursor endCursor } }`;
    const query = `query ($first: Int, $last: Int, $after: String, $before: String) {
      ${isNested ? `parent(id: 1) { ${connection} }` : connection} }`;
    async function fetchPage(variables) {
      const { data, errors } = await served.gateway.execute(query, variables);
      expect(errors).toBeUndefined();
      return (isNested ? data.parent : data).page;
    }
    const all = (await fetchPage({})).edges;
    const edgeOf = (id) => all.find(({ node }) => node.id === id);

    for (const range of ranges as Parameters<typeof specified>[0][]) {
      const { edges, ...flags } = specified(range);
      const cursors = { after: edgeOf(range.after)?.cursor, before: edgeOf(range.before)?.cursor };
      const [startCursor, endCursor] = [edges[0], edges.at(-1)].map((id) => edgeOf(id)?.cursor ?? null);
      expect(await fetchPage({ ...range, ...cursors }), JSON.stringify(range)).toEqual({
        edges: edges.map(edgeOf),
        pageInfo: { ...flags, startCursor, endCursor },
      });
    }
  });
});
