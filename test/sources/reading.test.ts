import { describe, expect, it, vi } from "vitest";
import { arrayModel, defineModel } from "../../src/index.js";
import { serveSources, walk } from "./serve-sources.js";

const columns = { id: "Int", square: "BigInt" } as const;
const rowAt = (position: number) => ({ id: position * 2, square: BigInt(position * 2) ** 2n });
const ids = (count: number) => Array.from({ length: count }, (_, position) => position * 2);

/** Even numbers, and a tally of the rows that were made. */
function evens(length: number) {
  const made = { rows: 0, ended: 0 };
  const make = (position: number) => (made.rows++, rowAt(position));
  return {
    made,
    slice: (offset, limit) =>
      Array.from({ length: Math.max(0, Math.min(limit, length - offset)) }, (_, index) =>
        make(offset + index),
      ),
    async *rows() {
      try {
        for (let position = 0; position < length; position++) yield make(position);
      } finally {
        made.ended++;
      }
    },
  };
}

const { rows, slice } = evens(23);
const sorted = { key: ["id"], sorted: true };
const ways = {
  "forward only": { rows },
  "by position": { slice },
  "by short slices": { slice: (offset, limit) => slice(offset, Math.min(limit, 2)), ...sorted },
  "forward, sorted": { rows, ...sorted },
  "forward, sorted, with a version": { rows, ...sorted, version: () => 1 },
  "by position, sorted": { slice, count: () => 23, ...sorted },
  "keyed, out of order": { rows: () => slice(0, 23).reverse(), key: ["id"] },
};

describe.each(Object.entries(ways))("a model read %s", (_name, way) => {
  it("is a connection like any other", async () => {
    const served = await serveSources({ even: defineModel({ columns, ...way }) });
    expect(await walk(served, "evens", "id", 5)).toEqual(ids(23));
    expect(await walk(served, "evens", "id", 5, "", true)).toEqual(ids(23));
    expect(
      await walk(served, "evens", "id", 2, "where: { id: { lt: 9 } }, orderBy: { square: DESC }"),
    ).toEqual([8, 6, 4, 2, 0]);
    expect(
      await served.data(`{
        late: evens(offset: 21) { totalCount nodes { id } pageInfo { hasNextPage } }
        beyond: evens(offset: 99) { nodes { id } }
        none: evens(first: 0) { nodes { id } pageInfo { hasNextPage } }
        evens { aggregate { sum { id } max { square } } }
        again: evens(offset: 3, first: 1) { nodes { id } } }`),
    ).toEqual({
      late: { totalCount: 23, nodes: [{ id: 42 }, { id: 44 }], pageInfo: { hasNextPage: false } },
      beyond: { nodes: [] },
      none: { nodes: [], pageInfo: { hasNextPage: true } },
      evens: { aggregate: { sum: { id: "506" }, max: { square: "1936" } } },
      again: { nodes: [{ id: 6 }] },
    });
    if (!("key" in way)) return;
    const { even, odd } = await served.data(`{ even(id: 6) { nodeId square } odd: even(id: 7) { id } }`);
    expect([even.square, odd]).toEqual(["36", null]);
    expect(await served.data(`{ node(nodeId: "${even.nodeId}") { ... on Even { id } } }`)).toEqual({
      node: { id: 6 },
    });
  });
});

it("pages a sorted model whose key has several columns and an awkward type", async () => {
  const all = ["-1.5", "2", "10.0"].flatMap((rate) =>
    ["a", "b", "c"].map((name) => ({ rate, name, label: rate + name })),
  );
  const base = {
    columns: { rate: "Numeric", name: "String", label: "String" },
    key: ["rate", "name"],
    sorted: true,
  } as const;
  for (const way of [{ rows: () => all }, { slice: (offset, limit) => all.slice(offset, offset + limit) }]) {
    const served = await serveSources({ pair: defineModel({ ...base, ...way }) });
    for (const backward of [false, true])
      expect(await walk(served, "pairs", "label", 2, "", backward)).toEqual(all.map(({ label }) => label));
  }
});

describe("a huge model is not read whole", () => {
  it("for a page by position, or its count", async () => {
    const { made, slice } = evens(1e9);
    const { data } = await serveSources({ even: defineModel({ columns, slice, count: () => 1e9 }) });
    expect(await data(`{ evens(offset: 500000000, first: 2) { totalCount nodes { id } } }`)).toEqual({
      evens: { totalCount: 1e9, nodes: [{ id: 1e9 }, { id: 1e9 + 2 }] },
    });
    expect(made.rows).toBe(3);
  });

  it("for a cursor, a last page or a key, if it is sorted", async () => {
    const { made, slice } = evens(1e9);
    const { data } = await serveSources({
      even: defineModel({ columns, slice, count: () => 1e9, ...sorted }),
    });
    const { evens: page } = await data(`{ evens(offset: 700000000, first: 2) { pageInfo { endCursor } } }`);
    const next = await data(`{ evens(first: 1, after: "${page.pageInfo.endCursor}") { nodes { id } } }`);
    expect(next.evens.nodes).toEqual([{ id: 1_400_000_004 }]);
    expect(made.rows).toBe(3 + 2 + 2);
    expect(await data(`{ evens(last: 1) { nodes { id } } even(id: 123456) { id } }`)).toEqual({
      evens: { nodes: [{ id: 1_999_999_998 }] },
      even: { id: 123456 },
    });
    expect(made.rows).toBeLessThan(100);
  });

  it("for its first rows, if it is forward only", async () => {
    const { made, rows } = evens(Infinity);
    const { data } = await serveSources({ even: defineModel({ columns, rows }) });
    expect((await data(`{ evens(first: 2, offset: 1) { nodes { id } } }`)).evens.nodes).toEqual([
      { id: 2 },
      { id: 4 },
    ]);
    expect(made).toEqual({ rows: 4, ended: 1 });
  });

  it("for a later page, if it can start after a key", async () => {
    const rows = vi.fn(({ after }) =>
      ids(7)
        .filter((id) => id > (after?.id ?? -1))
        .map((id) => ({ id })),
    );
    const served = await serveSources({ even: defineModel({ columns, rows, ...sorted }) });
    expect(await walk(served, "evens", "id", 3)).toEqual(ids(7));
    expect(rows.mock.calls.map(([{ after }]) => after)).toEqual([undefined, { id: 4 }, { id: 10 }]);
  });

  it("for a lookup or an edit by key, if it can find one", async () => {
    const { made, rows } = evens(Infinity);
    const [insert, update] = [vi.fn(), vi.fn()];
    const find = ({ id }) => (id % 2 === 0 ? rowAt(id / 2) : undefined);
    const { data } = await serveSources({
      even: defineModel({ columns, key: ["id"], rows, find, insert, update }),
    });
    expect(await data(`{ even(id: 8) { square } }`)).toEqual({ even: { square: "64" } });
    expect(
      await data(`mutation {
        applyEdits(edits: [{ upsertEven: { input: { id: 4, square: 0 } } }, { upsertEven: { input: { id: 5 } } }]) { rows { ... on Even { id square } } }
        createEven(input: { id: 6 }) { errors { code } }
        updateEven(key: { id: 2 }, set: { id: 10 }) { errors { code } } }`),
    ).toEqual({
      applyEdits: {
        rows: [
          { id: 4, square: "0" },
          { id: 5, square: null },
        ],
      },
      createEven: { errors: [{ code: "UNIQUE" }] },
      updateEven: { errors: [{ code: "UNIQUE" }] },
    });
    expect(update.mock.calls.map((call) => call.slice(0, 2))).toEqual([[{ id: 4 }, { square: "0" }]]);
    expect(insert.mock.calls.map(([row]) => row)).toEqual([{ id: 5, square: null }]);
    expect(made.rows).toBe(0);
  });
});

describe("changing data", () => {
  const total = async ({ data }) =>
    (await data(`{ evens { aggregate { sum { id } } } }`)).evens.aggregate.sum.id;

  it("is read anew for each request", async () => {
    const list = [{ id: 1 }];
    const served = await serveSources({ even: defineModel({ columns, rows: () => list }) });
    expect(await total(served)).toBe("1");
    list.push({ id: 2 });
    expect(await Promise.all([served, served, served].map(total))).toEqual(["3", "3", "3"]);
  });

  it("is read once for each version", async () => {
    const list = [{ id: 1 }];
    const rows = vi.fn(() => list);
    const served = await serveSources({ even: defineModel({ columns, rows, version: () => list.length }) });
    expect(await Promise.all([served, served, served].map(total))).toEqual(["1", "1", "1"]);
    list.push({ id: 2 });
    expect([await total(served), await total(served)]).toEqual(["3", "3"]);
    expect(rows).toHaveBeenCalledTimes(2);
  });

  it("is seen in an array, however deep the change", async () => {
    const list = [
      { id: 1, tags: ["a"] },
      { id: 2, tags: ["b"] },
    ];
    const { data } = await serveSources({
      item: arrayModel(list, { key: ["id"], columns: { id: "Int", tags: "[String]" } }),
    });
    const tagged = async () =>
      (await data(`{ items(where: { tags: { contains: ["a"] } }) { nodes { id } } }`)).items.nodes.map(
        ({ id }) => id,
      );
    expect(await tagged()).toEqual([1]);
    list[1].tags.push("a");
    expect(await tagged()).toEqual([1, 2]);
    expect(await data(`{ item(id: 5) { id } }`)).toEqual({ item: null });
    list[0].id = 5;
    expect(await tagged()).toEqual([2, 5]);
    expect(await data(`{ item(id: 5) { id } }`)).toEqual({ item: { id: 5 } });
    list.length = 0;
    expect(await tagged()).toEqual([]);
  });
});

it("reports each model's own access flags", async () => {
  const { data } = await serveSources({
    forward: defineModel({ columns, rows }),
    journal: defineModel({ columns, rows, insert: () => undefined }),
    list: arrayModel([{ id: 1 }], { key: ["id"] }),
    locked: arrayModel([{ id: 1 }], { key: ["id"], readOnly: true }),
  });
  const anyWay = ["RANDOM", "CURSOR_FORWARD", "CURSOR_BACKWARD"];
  expect((await data(`{ dataModels { name access } }`)).dataModels).toEqual([
    { name: "Forward", access: ["CURSOR_FORWARD"] },
    { name: "Journal", access: ["CURSOR_FORWARD", "INSERT"] },
    { name: "List", access: [...anyWay, "INSERT", "UPDATE", "DELETE"] },
    { name: "Locked", access: anyWay },
  ]);
});
