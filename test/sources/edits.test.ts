import { describe, expect, it, vi } from "vitest";
import { arrayModel, defineModel } from "../../src/index.js";
import { controlClock, hour } from "../support/time.js";
import { serveSources } from "./serve-sources.js";

const columns = { id: "Int", name: "String!", stock: { type: "Int!", default: 0 } } as const;
const initial = () => [
  { id: 1, name: "bolt", stock: 5 },
  { id: 2, name: "nut", stock: 9 },
];

/** A model over a Map, whose functions throw for a row named "fault". */
function mapModel(overrides = {}) {
  const map = new Map(initial().map((row) => [row.id, row]));
  const put = (row) => {
    if (row.name === "fault") throw new Error("password=hunter2");
    map.set(row.id, row);
  };
  const model = defineModel({
    columns,
    key: ["id"],
    rows: () => map.values(),
    insert: put,
    update({ id }, values) {
      put({ ...map.get(id), ...values });
      if ("id" in values) map.delete(id);
    },
    delete: ({ id }) => map.delete(id),
    ...overrides,
  });
  return { model, map, held: () => [...map.values()].sort((a, b) => a.id - b.id) };
}

const kinds = {
  "an array"() {
    const rows = initial();
    return {
      model: arrayModel(rows, { key: ["id"], columns }),
      held: () => rows.toSorted((a, b) => a.id - b.id),
    };
  },
  "a model read whole": () => mapModel(),
  "a model that finds keys"() {
    const made = mapModel({ find: ({ id }) => made.map.get(id) });
    return made;
  },
};

const batch = (last: string, rest = "") => `mutation { applyEdits(edits: [
  { createPart: { id: 3, name: "washer" } }
  { updatePart: { key: { id: 1 }, set: { id: 7, stock: 6 } } }
  { deletePart: { key: { id: 2 } } }
  ${last}] ${rest}) { rows { ... on Part { id stock } } errors { code edit fields } } }`;

describe.each(Object.entries(kinds))("edits of %s", (_name, make) => {
  it("are made in order, each seeing those before it", async () => {
    const { model, held } = make();
    const { data } = await serveSources({ part: model });
    const { applyEdits } = await data(
      batch(`{ createPart: { id: 2, name: "pin" } } { updatePart: { key: { id: 3 }, set: { stock: 1 } } }`),
    );
    expect(applyEdits).toEqual({
      errors: [],
      rows: [{ id: 3, stock: 1 }, { id: 7, stock: 6 }, null, { id: 2, stock: 0 }, { id: 3, stock: 1 }],
    });
    expect(held()).toEqual([
      { id: 2, name: "pin", stock: 0 },
      { id: 3, name: "washer", stock: 1 },
      { id: 7, name: "bolt", stock: 6 },
    ]);
    await data(`mutation { updatePartWhere(where: { stock: { gt: 0 } }, set: { name: "x" }, atMost: 2) { count }
      updatePart(key: { id: 7 }, toDefault: [stock]) { row { stock } }
      deletePartWhere(where: { name: { eq: "pin" } }, atMost: 1) { count } }`);
    expect(held()).toEqual([
      { id: 3, name: "x", stock: 1 },
      { id: 7, name: "x", stock: 0 },
    ]);
  });

  it.each([
    [`{ createPart: { id: 7, name: "twin" } }`, "UNIQUE", ["id"]],
    [`{ updatePart: { key: { id: 2 }, set: { stock: 1 } } }`, "NOT_FOUND", []],
    [`{ updatePart: { key: { id: 7 }, set: { name: null } } }`, "REQUIRED", ["name"]],
    [`{ updatePart: { key: { id: 7 }, set: { name: "x" }, expect: { stock: 5 } } }`, "CONFLICT", ["stock"]],
    [`{ updatePart: { key: { id: 7 }, set: { stock: 13 } } }`, "REJECTED", []],
  ])("change nothing when one is refused: %s", async (last, code, fields) => {
    const { model, held } = make();
    const validateSet = ({ values, previous }) =>
      previous && values.stock > 2 * previous.stock ? "Too many" : undefined;
    const { data } = await serveSources({ part: model }, { models: { Part: { validateSet } } });
    expect((await data(batch(last))).applyEdits.errors).toEqual([{ code, edit: 3, fields }]);
    expect(held()).toEqual(initial());
    expect((await data(`{ parts { nodes { id name stock } } }`)).parts.nodes).toEqual(initial());
  });

  it("change nothing in a dry run", async () => {
    const { model, held } = make();
    const { data } = await serveSources({ part: model });
    expect((await data(batch("", "dryRun: true"))).applyEdits.rows).toEqual([
      { id: 3, stock: 0 },
      { id: 7, stock: 6 },
      null,
    ]);
    expect(held()).toEqual(initial());
  });

  it("let only one of several racing writers win", async () => {
    const { data } = await serveSources({ part: make().model });
    const take = () =>
      data(
        `mutation { updatePart(key: { id: 1 }, set: { stock: 4 }, expect: { stock: 5 }) { errors { code } } }`,
      );
    const results = await Promise.all(Array.from({ length: 6 }, take));
    expect(results.filter(({ updatePart }) => updatePart.errors.length === 0)).toHaveLength(1);
  });
});

describe("a model that fails in the middle of a batch", () => {
  const failing = batch(`{ createPart: { id: 9, name: "fault" } }`);

  it("has the earlier changes undone, and its message is not shown", async () => {
    const { model, held } = mapModel();
    const { failure } = await serveSources({ part: model });
    expect(await failure(failing)).toBe(
      `UNAVAILABLE: The source "part" failed in insert(). The server's log shows where.`,
    );
    expect(held()).toEqual(initial());
  });

  it("is reported if they cannot be undone", async () => {
    const { model, held } = mapModel({ delete: undefined });
    const { failure } = await serveSources({ part: model });
    const query = `mutation { applyEdits(edits: [{ createPart: { id: 3, name: "a" } }, { createPart: { id: 4, name: "fault" } }]) { errors { code } } }`;
    expect(await failure(query)).toMatch(
      /^OUTCOME_UNKNOWN: .* failed at change 2, and the first 1 could not be undone/,
    );
    expect(held()).toHaveLength(3);
  });

  it("is left to its own transaction, if it has one", async () => {
    const calls: string[] = [];
    const { model } = mapModel({
      update: () => calls.push("update"),
      delete: () => calls.push("delete"),
      transaction: (work) => work().catch((error) => (calls.push("rollback"), Promise.reject(error))),
    });
    const { failure } = await serveSources({ part: model });
    expect(await failure(failing)).toMatch(/^UNAVAILABLE: .* insert\(\)/);
    expect(calls).toEqual(["update", "delete", "rollback"]);
  });

  it("is not called a success when its transaction swallows the failure", async () => {
    const { failure } = await serveSources({
      part: mapModel({ transaction: (work) => work().catch(() => undefined) }).model,
    });
    expect(await failure(failing)).toMatch(/^OUTCOME_UNKNOWN/);
  });

  it("by hanging meets the timeout, and takes later edits", async () => {
    const clock = controlClock();
    const { model, map, held } = mapModel({
      insert: (row) => (row.name === "fault" ? clock.hang(hour) : map.set(row.id, row)),
    });
    const { failure } = await serveSources({ part: model }, { limits: { timeoutMs: hour } });
    expect(await failure(failing)).toMatch(/^OUTCOME_UNKNOWN: .*limits\.timeoutMs/);
    expect(held()).toEqual(initial());
    expect(await failure(batch(""))).toBeUndefined();
  });
});

it("fills in default functions and computed columns before the row is returned", async () => {
  const insert = vi.fn();
  const types = {
    code: { type: "String", default: async () => "k1" },
    name: "String",
    length: { type: "Int", compute: ({ name }) => name.length },
  } as const;
  const { data } = await serveSources({
    tag: defineModel({ columns: types, key: ["code"], rows: () => [], insert }),
  });
  const row = { code: "k1", name: "four", length: 4 };
  expect(await data(`mutation { createTag(input: { name: "four" }) { row { code name length } } }`)).toEqual({
    createTag: { row },
  });
  expect(insert.mock.calls[0][0]).toEqual(row);
});

it("numbers an array's new rows, and keeps what is not a column", async () => {
  const rows = [{ id: 4, name: "a", other: true }];
  const { data } = await serveSources({
    part: arrayModel(rows, { key: ["id"], columns: { id: "Int", name: "String" } }),
  });
  await data(
    `mutation { applyEdits(edits: [{ createPart: { name: "b" } }, { createPart: { name: "c" } }, { updatePart: { key: { id: 4 }, set: { name: "z" } } }]) { rows { nodeId } } }`,
  );
  expect(rows).toEqual([
    { id: 4, name: "z", other: true },
    { id: 5, name: "b" },
    { id: 6, name: "c" },
  ]);
});

it("only creates in a model without a key", async () => {
  const rows = [{ name: "a" }];
  const { data, gateway } = await serveSources({ note: arrayModel(rows) });
  expect(await data(`mutation { createNote(input: { name: "a" }) { row { name } } }`)).toEqual({
    createNote: { row: { name: "a" } },
  });
  expect(rows).toEqual([{ name: "a" }, { name: "a" }]);
  expect(Object.keys(gateway.schema.getMutationType()!.getFields())).toEqual(["createNote", "applyEdits"]);
});

it("reads and writes a Blob that rows hold", async () => {
  const rows = [{ id: 1, photo: Buffer.from("hello") }];
  const { data, url } = await serveSources({ card: arrayModel(rows, { key: ["id"] }) });
  const { photo } = (await data(`{ card(id: 1) { photo { id url length read(offset: 1, size: 2) } } }`)).card;
  expect([photo.length, atob(photo.read)]).toEqual([5, "el"]);
  const tag = (await fetch(new URL(photo.url, url), { method: "HEAD" })).headers.get("etag")!;
  await data(
    `mutation { writeBlob(id: "${photo.id}", offset: 0, data: "${btoa("J")}") { blob { length } } }`,
  );
  expect(rows[0].photo.toString()).toBe("Jello");
  expect(await (await fetch(new URL(photo.url, url), { headers: { "if-none-match": tag } })).text()).toBe(
    "Jello",
  );
});
