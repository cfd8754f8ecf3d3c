import fc from "fast-check";
import { describe, expect, it, onTestFinished } from "vitest";
import { engines } from "../support/engines.js";
import { gate } from "../support/time.js";
import { openShop, script } from "./shop.js";

const batch = `mutation ($edits: [Edit!]!) {
  applyEdits(edits: $edits) { rows { __typename ... on Album { title price } } errors { code fields edit } }
}`;

const setPrice = (albumId, price) => ({ updateAlbum: { key: { albumId }, set: { price } } });

describe.each(engines)("batches on $name", (engine) => {
  const good = [
    { createArtist: { artistId: 7, name: "Cedar" } },
    { createAlbum: { albumId: 7, title: "New", artistId: 7 } },
    setPrice(1, "1.50"),
    { upsertAlbum: { input: { albumId: 2, title: "Again", artistId: 7 } } },
    { deleteAlbum: { key: { albumId: 3 } } },
    { createNote: { body: "x" } },
  ];

  it("gives each edit's row at its index", async () => {
    const { data } = await openShop(engine);
    const album = (title, price) => ({ __typename: "Album", title, price });
    expect((await data(batch, { edits: good })).applyEdits).toEqual({
      rows: [
        { __typename: "Artist" },
        album("New", "9.99"),
        album("First", "1.50"),
        album("Again", "20.00"),
        null,
        null,
      ],
      errors: [],
    });
    expect((await data(batch, { edits: [] })).applyEdits).toEqual({ rows: [], errors: [] });
  });

  it("leaves nothing when it fails at any position", async () => {
    const { data, contents } = await openShop(engine);
    const before = await contents();
    for (const [bad, code, fields] of [
      [setPrice(1, "-1"), "CHECK", ["price"]],
      [{ createTrack: { albumId: 99, name: "raised at commit" } }, "FOREIGN_KEY", ["albumId"]],
    ]) {
      for (let edit = 0; edit <= good.length; edit++) {
        const { applyEdits } = await data(batch, { edits: good.toSpliced(edit, 0, bad) });
        expect(applyEdits).toEqual({ rows: [], errors: [{ code, fields, edit }] });
        expect(await contents()).toEqual(before);
      }
    }
  });

  it("lists the bad values of every edit", async () => {
    const { data } = await openShop(engine);
    const { applyEdits } = await data(batch, {
      edits: [setPrice(1, "0.001"), setPrice(2, "1"), { createArtist: { name: "much too long" } }],
    });
    expect(applyEdits.errors).toEqual([
      { code: "INVALID", fields: ["price"], edit: 0 },
      { code: "INVALID", fields: ["name"], edit: 2 },
    ]);
  });

  it("lets exactly one of 30 editors with the same expect win", async () => {
    const { mutate, column } = await openShop(engine);
    const results = await Promise.all(
      Array.from({ length: 30 }, (_, index) =>
        mutate(`updateAlbum(key: { albumId: 1 }, set: { title: "By ${index}" }, expect: { title: "First" })`),
      ),
    );
    const codes = results.map(({ errors }) => errors[0]?.code ?? "saved");
    expect(codes.toSorted()).toEqual([...Array(29).fill("CONFLICT"), "saved"]);
    expect(await column("select title from album where album_id = 1")).toEqual([
      `By ${codes.indexOf("saved")}`,
    ]);
  });

  it("lets racing upserts of one new key all succeed", async () => {
    const { mutate, column } = await openShop(engine);
    const results = await Promise.all(
      Array.from({ length: 12 }, () => mutate(`upsertArtist(input: { name: "Cedar" }, on: [name])`)),
    );
    expect(results.flatMap(({ errors }) => errors)).toEqual([]);
    expect(await column("select name from artist where name = 'Cedar'")).toEqual(["Cedar"]);
  });

  it("ends two batches that lock rows in opposite order cleanly", async () => {
    // Each batch holds its first row until the other holds one too. SQLite has one writer at a time.
    const { pass, passed } = gate();
    let awaited = engine.name === "postgres" ? 2 : 1;
    const validateSet = () => (--awaited > 0 ? passed : pass());
    const { request, column } = await openShop(engine, { models: { Album: { validateSet } } });
    const results = await Promise.all([
      request(batch, { edits: [setPrice(1, "1"), setPrice(2, "1")] }),
      request(batch, { edits: [setPrice(2, "2"), setPrice(1, "2")] }),
    ]);
    const outcomes = results.map(
      ({ errors, data }) => errors?.[0].extensions.code ?? data.applyEdits.errors[0]?.code ?? "saved",
    );
    expect(outcomes.toSorted().join()).toMatch(/^(UNAVAILABLE|saved),saved$/);
    const prices = (await column("select distinct price from album where album_id < 3")).map(Number);
    expect(prices).toHaveLength(1);
    expect(outcomes[prices[0] - 1]).toBe("saved");
  });

  it("leaves the same rows as plain SQL does, after a random series of edits", async () => {
    const { mutate, database } = await openShop(engine);
    const twin = await engine.createDatabase(script);
    onTestFinished(() => twin.drop());
    await Promise.all([database.keepConnection(), twin.keepConnection()]);
    const fields = fc.record({
      id: fc.integer({ min: 1, max: 8 }),
      title: fc.constantFrom("a", "b", "c"),
      artist: fc.constantFrom(1, 1, 2, 3),
      price: fc.constantFrom(-1, 1.5, 2, 7.25),
    });
    const kinds = [
      ({ id, title, artist }) => [
        `createAlbum(input: { albumId: ${id}, title: "${title}", artistId: ${artist} })`,
        `insert into album (album_id, title, artist_id) values (${id}, '${title}', ${artist})`,
      ],
      ({ id, title, price }) => [
        `updateAlbum(key: { albumId: ${id} }, set: { title: "${title}", price: ${price} })`,
        `update album set title = '${title}', price = ${price} where album_id = ${id}`,
      ],
      ({ id, price }) => [
        `updateAlbum(key: { albumId: ${id} }, toDefault: [price], expect: { price: ${price} })`,
        `update album set price = 9.99 where album_id = ${id} and price = ${price}`,
      ],
      ({ id, title, artist, price }) => [
        `upsertAlbum(input: { albumId: ${id}, title: "${title}", artistId: ${artist}, price: ${price} })`,
        `insert into album (album_id, title, artist_id, price) values (${id}, '${title}', ${artist}, ${price}) on conflict (album_id) do update set title = '${title}', artist_id = ${artist}, price = ${price}`,
      ],
      ({ id }) => [`deleteAlbum(key: { albumId: ${id} })`, `delete from album where album_id = ${id}`],
      ({ title, artist }) => [
        `updateAlbumWhere(where: { title: { gte: "${title}" } }, set: { artistId: ${artist} }, atMost: 9)`,
        `update album set artist_id = ${artist} where title >= '${title}' and title in ('a', 'b', 'c')`,
      ],
      ({ price }) => [
        `deleteAlbumWhere(where: { price: { eq: ${price} } }, atMost: 9)`,
        `delete from album where price = ${price}`,
      ],
    ];
    await Promise.all([database, twin].map((one) => one.exec("delete from album")));
    const rows = "select album_id, title, artist_id, price from album order by 1";
    const seen = new Set();
    for (const [kind, given] of fc.sample(fc.tuple(fc.constantFrom(...kinds), fields), {
      seed: 21,
      numRuns: 250,
      unbiased: true,
    })) {
      const [field, sql] = kind(given);
      seen.add((await mutate(field)).errors[0]?.code);
      await twin.exec(sql).catch((error) => expect(error.message).toMatch(/constraint/));
      expect(await database.query(rows), field).toEqual(await twin.query(rows));
    }
    expect(seen).toEqual(new Set([undefined, "UNIQUE", "FOREIGN_KEY", "CHECK", "NOT_FOUND", "CONFLICT"]));
  });
});
