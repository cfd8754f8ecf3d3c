import { describe, expect, it } from "vitest";
import { engines } from "../support/engines.js";
import { controlClock, hour } from "../support/time.js";
import { openShop } from "./shop.js";

const withMessages = "errors { code message fields }";
const gif = Buffer.from("GIF89a\x01\x00\x01\x00").toString("base64");

describe.each(engines)("hooks on $name", (engine) => {
  it("shows a hook the row as it would become, and as it was", async () => {
    const calls = [];
    const { mutate } = await openShop(engine, {
      models: { Album: { validateSet: ({ query: _query, ...context }) => void calls.push(context) } },
    });
    await mutate(`createAlbum(input: { title: "New", artistId: 1, cover: "${gif}" })`);
    await mutate(`updateAlbum(key: { albumId: 4 }, set: { title: "New", price: 1 }, dryRun: true)`);
    await mutate(`deleteAlbum(key: { albumId: 4 })`);
    const stored = {
      albumId: 4,
      title: "New",
      artistId: 1,
      price: "9.99",
      plays: null,
      cover: { length: 10, mimeType: "image/gif" },
      doubled: "19.98",
    };
    expect(calls).toStrictEqual([
      {
        operation: "create",
        values: { ...stored, albumId: undefined, doubled: undefined },
        previous: null,
        changed: ["title", "artistId", "cover"],
        dryRun: false,
        claims: {},
      },
      {
        operation: "update",
        values: { ...stored, price: "1.00", doubled: undefined },
        previous: stored,
        changed: ["price"],
        dryRun: true,
        claims: {},
      },
      { operation: "delete", values: stored, previous: stored, changed: [], dryRun: false, claims: {} },
    ]);
  });

  it("collects field errors, skips null, and runs validateSet only on valid fields", async () => {
    const { mutate, contents } = await openShop(engine, {
      models: {
        Album: {
          columns: {
            title: { validate: async (title) => (title.trim() ? undefined : "Give a title") },
            plays: { validate: () => "Never" },
          },
          validateSet: [() => "One", async () => [{ message: "Two", fields: ["title", "price"] }, undefined]],
        },
      },
    });
    const before = await contents();
    const fields = await mutate(
      `updateAlbum(key: { albumId: 1 }, set: { title: " ", price: "0.001", plays: null })`,
      withMessages,
    );
    expect(fields.errors).toMatchObject([
      { code: "INVALID", fields: ["price"] },
      { code: "INVALID", message: "Give a title", fields: ["title"] },
    ]);
    for (const field of [
      `updateAlbum(key: { albumId: 1 }, set: { title: "x" })`,
      `upsertAlbum(input: { albumId: 1, title: "x", artistId: 1 })`,
      `updateAlbumWhere(where: {}, set: { price: 1 }, atMost: 3)`,
      `deleteAlbumWhere(where: {}, atMost: 3)`,
      `applyEdits(edits: [{ deleteAlbum: { key: { albumId: 1 } } }])`,
    ]) {
      expect((await mutate(field, withMessages)).errors).toEqual([
        { code: "REJECTED", message: "One", fields: [] },
        { code: "REJECTED", message: "Two", fields: ["title", "price"] },
      ]);
    }
    expect(
      (await mutate(`createArtist(input: { name: "x", albums: [{ title: "x" }] })`)).errors.map(
        (error) => error.fields,
      ),
    ).toEqual([["albums.0"], ["albums.0.title", "albums.0.price"]]);
    expect(await contents()).toEqual(before);
  });

  it("runs a hook's SQL in the edit's transaction", async () => {
    const { mutate, column } = await openShop(engine, {
      models: {
        Artist: {
          async validateSet({ values, query }) {
            await query("insert into note values ($1)", [values.name]);
            const [{ count }] = await query("select count(*) as count from artist where name like ?", ["C%"]);
            return Number(count) > 0 ? "One C is enough" : undefined;
          },
        },
      },
    });
    const twice = `applyEdits(edits: [{ createArtist: { name: "Cedar" } }, { createArtist: { name: "Cherry" } }])`;
    expect((await mutate(twice, "errors { message edit }")).errors).toEqual([
      { message: "One C is enough", edit: 1 },
    ]);
    await mutate(`createArtist(input: { name: "O'Clove" })`);
    expect(await column("select body from note")).toEqual(["O'Clove"]);
  });

  it("shows nobody the uncommitted rows of an awaited hook, and holds up no read", async () => {
    let entered, release;
    const waiting = new Promise((resolve) => (entered = resolve));
    const validateSet = () => new Promise<void>((resolve) => entered((release = resolve)));
    const { mutate, data } = await openShop(engine, { models: { Album: { validateSet } } });
    const saving = mutate(`createArtist(input: { name: "Cedar", albums: [{ title: "x" }] })`);
    await waiting;
    const count = async () => (await data("{ artists { totalCount nodes { name } } }")).artists.totalCount;
    expect(await count()).toBe(2);
    release();
    await saving;
    expect(await count()).toBe(3);
  });

  it.each([
    ["throws", () => Promise.reject(new Error("a private detail")), "INTERNAL"],
    ["returns what is no refusal", () => true, "INTERNAL"],
    ["never returns", (clock) => clock.hang(hour), "TIMEOUT"],
  ])("rolls back when a hook %s, and goes on serving", async (_what, hook, code) => {
    const clock = controlClock();
    const { request, mutate, column } = await openShop(engine, {
      models: { Album: { validateSet: () => hook(clock) } },
      limits: { timeoutMs: hour },
    });
    const result = await request(
      `mutation { createArtist(input: { name: "Cedar", albums: [{ title: "x" }] }) { errors { code } } }`,
    );
    expect(result).toMatchObject({ data: { createArtist: null }, errors: [{ extensions: { code } }] });
    expect(JSON.stringify(result)).not.toContain("private");
    expect((await mutate(`createArtist(input: { name: "Dill" })`)).errors).toEqual([]);
    expect(await column("select name from artist order by 1")).toEqual(["Ash", "Birch", "Dill"]);
  });
});
