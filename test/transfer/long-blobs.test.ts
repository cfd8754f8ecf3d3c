import { describe, expect, test } from "vitest";
import { sha256 } from "../blobs/storages.js";
import { engines } from "../support/engines.js";
import { site } from "./site.js";

const loose = "create table item (code text, place integer, photo bytea)";
const overStock = `create table stock (code text, place integer, photo bytea);
  create view item as select * from stock`;

// A long blob is fetched after its row, so each of these must tell the row from its neighbours.
const cases = [
  { kind: "no key", script: loose, codes: ["a", "a", null] },
  {
    kind: "a unique key",
    script: "create table item (code text not null unique, place integer, photo bytea)",
    key: ["code"],
    codes: ["a", "b", "c"],
  },
  {
    kind: "a unique key that holds NULL",
    script: "create table item (code text unique, place integer, photo bytea)",
    key: ["code"],
    codes: ["a", null, null],
  },
  {
    kind: "a configured key that repeats",
    script: "create table item (code text not null, place integer, photo bytea)",
    key: ["code"],
    codes: ["a", "a", "b"],
  },
  { kind: "a view with no key", script: overStock, table: "stock", codes: ["a", "a", null] },
  {
    kind: "a view whose key repeats",
    script: overStock,
    table: "stock",
    key: ["code"],
    codes: ["a", "a", "b"],
  },
];

const decoded = (base64: string) => sha256(Buffer.from(base64, "base64"));

describe.each(engines)("long blobs on $name", (engine) => {
  test.each(cases)("each row gets its own, with $kind", async ({ script, table = "item", key, codes }) => {
    const { save, data, database } = await site(engine, script, { models: { Item: { key } } });
    const photos = codes.map((_, place) => Buffer.alloc(100_000, place + 1));
    for (const [place, code] of codes.entries())
      await database.query(`insert into ${table} values ($1, $2, $3)`, [code, place, photos[place]]);

    const exported = JSON.parse(await save("Item", { format: "json", orderBy: [{ place: "ASC" }] }));
    expect(exported.map(({ photo }) => decoded(photo))).toEqual(photos.map(sha256));

    const { items } = await data(
      `{ items(orderBy: [{ place: ASC }]) { nodes { photo { read(offset: 0, size: 100000) } } } }`,
    );
    expect(items.nodes.map(({ photo }) => decoded(photo.read))).toEqual(photos.map(sha256));
  });
});
