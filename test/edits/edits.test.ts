import { describe, expect, it } from "vitest";
import { engines } from "../support/engines.js";
import { errors, openShop } from "./shop.js";

describe.each(engines)("edits on $name", (engine) => {
  it("returns the row as stored, with defaults and generated columns", async () => {
    const { mutate, column } = await openShop(engine);
    expect(
      await mutate(
        `createAlbum(input: { title: "New", artistId: 2, plays: "9007199254740993" })`,
        "row { albumId price doubled plays artist { name } }",
      ),
    ).toEqual({
      row: {
        albumId: 4,
        price: "9.99",
        doubled: "19.98",
        plays: "9007199254740993",
        artist: { name: "Birch" },
      },
    });
    expect(await column("select cast(plays as text) from album where album_id = 4")).toEqual([
      "9007199254740993",
    ]);
  });

  it("keeps what is left out, stores null, and restores a default", async () => {
    const { mutate } = await openShop(engine, {}, "update album set plays = 5;");
    const row = "row { title price plays }";
    expect((await mutate(`updateAlbum(key: { albumId: 1 }, set: { plays: null })`, row)).row).toEqual({
      title: "First",
      price: "10.00",
      plays: null,
    });
    expect((await mutate(`updateAlbum(key: { albumId: 2 }, toDefault: [price, plays])`, row)).row).toEqual({
      title: "Second",
      price: "9.99",
      plays: null,
    });
    expect((await mutate(`updateAlbum(key: { albumId: 3 })`, row)).row).toEqual({
      title: "Third",
      price: "30.00",
      plays: "5",
    });
    expect(
      (
        await mutate(
          `updateAlbum(key: { albumId: 3 }, set: { albumId: 30 })`,
          "row { albumId artist { name } }",
        )
      ).row,
    ).toEqual({ albumId: 30, artist: { name: "Birch" } });
  });

  it.each([
    [`createArtist(input: { name: "Ash" })`, [["UNIQUE", "name"]]],
    [`createArtist(input: { artistId: 1, name: "Cedar" })`, [["UNIQUE", "artistId"]]],
    [`createAlbum(input: { title: "First", artistId: 1 })`, [["UNIQUE", "title", "artistId"]]],
    [`createAlbum(input: { title: "x", artistId: 9 })`, [["FOREIGN_KEY", "artistId"]]],
    [`updateAlbum(key: { albumId: 1 }, set: { artistId: 9 })`, [["FOREIGN_KEY", "artistId"]]],
    [`updateArtist(key: { artistId: 1 }, set: { artistId: 9 })`, [["FOREIGN_KEY", "artistId"]]],
    [`deleteArtist(key: { artistId: 1 })`, [["FOREIGN_KEY", "artistId"]]],
    [`createTrack(input: { albumId: 9, name: "x" })`, [["FOREIGN_KEY", "albumId"]]],
    [`createTrack(input: { albumId: 9, name: "x" }, dryRun: true)`, [["FOREIGN_KEY", "albumId"]]],
    [`updateAlbum(key: { albumId: 1 }, set: { price: -1 })`, [["CHECK", "price"]]],
    [
      `updateAlbum(key: { albumId: 1 }, set: { title: null, price: "1.005" })`,
      [
        ["REQUIRED", "title"],
        ["INVALID", "price"],
      ],
    ],
    [`createArtist(input: { name: "Eleven char" })`, [["INVALID", "name"]]],
    [`updateAlbum(key: { albumId: 1 }, toDefault: [title])`, [["REQUIRED", "title"]]],
    [`updateAlbum(key: { albumId: 1 }, set: { price: 1 }, toDefault: [price])`, [["INVALID", "price"]]],
    [`updateAlbum(key: { albumId: 1 }, toDefault: [doubled])`, [["FORBIDDEN", "doubled"]]],
    [`updateAlbum(key: { albumId: 9 }, set: { price: 1 })`, [["NOT_FOUND"]]],
    [`deleteAlbum(key: { albumId: 9 })`, [["NOT_FOUND"]]],
    [
      `updateAlbum(key: { albumId: 1 }, set: { price: 1 }, expect: { title: "First", price: 11, plays: 1 })`,
      [["CONFLICT", "price", "plays"]],
    ],
    [`deleteAlbum(key: { albumId: 1 }, expect: { cover: "" })`, [["CONFLICT", "cover"]]],
    [`updateAlbumWhere(where: { artistId: { eq: 1 } }, set: { price: 1 }, atMost: 1)`, [["TOO_MANY"]]],
    [`deleteAlbumWhere(where: {}, atMost: 2)`, [["TOO_MANY"]]],
    [`updateAlbumWhere(where: {}, set: { title: "Same" }, atMost: 3)`, [["UNIQUE", "title", "artistId"]]],
    [`upsertAlbum(input: { title: "x", artistId: 1 }, on: [title])`, [["INVALID", "title"]]],
    [
      `createArtist(input: { name: "Cedar", albums: [{ title: "a" }, { title: "b", price: -1 }] })`,
      [["CHECK", "albums.1.price"]],
    ],
  ])("refuses %s and changes nothing", async (field, expected) => {
    const { mutate, contents } = await openShop(engine);
    const before = await contents();
    expect((await mutate(field)).errors.map(({ code, fields }) => [code, ...fields])).toEqual(expected);
    expect(await contents()).toEqual(before);
  });

  it("raises a refusal that the operation would not see, and keeps an earlier field's commit", async () => {
    const { request, column } = await openShop(engine);
    const result = await request(`mutation {
      saved: createArtist(input: { name: "Cedar" }) { row { name } }
      refused: createArtist(input: { name: "Ash" }) { row { name } }
    }`);
    expect(result.data).toEqual({ saved: { row: { name: "Cedar" } }, refused: null });
    expect(result.errors).toMatchObject([
      { path: ["refused"], extensions: { code: "UNIQUE", fields: ["name"] } },
    ]);
    expect(await column("select name from artist order by name")).toEqual(["Ash", "Birch", "Cedar"]);
  });

  it("goes ahead when the expected values hold", async () => {
    const { mutate, column } = await openShop(engine);
    await mutate(`updateAlbum(key: { albumId: 1 }, set: { cover: "AAEC" })`);
    const { row } = await mutate(
      `updateAlbum(key: { albumId: 1 }, set: { price: 11 }, expect: { price: "10.0", plays: null, cover: "AAEC" })`,
      "row { nodeId }",
    );
    expect(await mutate(`deleteAlbum(key: { albumId: 1 }, expect: { price: 11 })`, "deletedNodeId")).toEqual({
      deletedNodeId: row.nodeId,
    });
    expect(await column("select title from album order by 1")).toEqual(["Second", "Third"]);
  });

  it("upserts by the primary key or by a unique one", async () => {
    const { mutate, column } = await openShop(engine);
    const upsert = async (given) =>
      (await mutate(`upsertAlbum(${given})`, "row { albumId title price }")).row;
    expect(await upsert(`input: { albumId: 1, title: "Renamed", artistId: 1 }`)).toEqual({
      albumId: 1,
      title: "Renamed",
      price: "10.00",
    });
    expect(await upsert(`input: { title: "Second", artistId: 1, price: 1 }, on: [artistId, title]`)).toEqual({
      albumId: 2,
      title: "Second",
      price: "1.00",
    });
    expect(await upsert(`input: { title: "Second", artistId: 2 }, on: [title, artistId]`)).toEqual({
      albumId: 4,
      title: "Second",
      price: "9.99",
    });
    expect(await column("select title from album order by album_id")).toEqual([
      "Renamed",
      "Second",
      "Third",
      "Second",
    ]);
  });

  it("creates nested rows to any depth", async () => {
    const { mutate, column } = await openShop(engine);
    const { row } = await mutate(
      `createArtist(input: { name: "Cedar", albums: [{ title: "a", tracks: [{ name: "one" }, { name: "two" }] }, { title: "b" }] })`,
      "row { albums { nodes { title tracks { totalCount } } } }",
    );
    expect(row.albums.nodes).toEqual([
      { title: "a", tracks: { totalCount: 2 } },
      { title: "b", tracks: { totalCount: 0 } },
    ]);
    expect(
      await column("select artist.name from track join album using (album_id) join artist using (artist_id)"),
    ).toEqual(["Cedar", "Cedar"]);
  });

  it("updates and deletes what matches, through relations too", async () => {
    const { mutate, column } = await openShop(engine);
    expect(
      await mutate(
        `updateAlbumWhere(where: { artist: { name: { eq: "Ash" } } }, set: { plays: 7 }, atMost: 2)`,
        "count",
      ),
    ).toEqual({ count: 2 });
    expect(await mutate(`deleteAlbumWhere(where: { plays: { eq: 8 } }, atMost: 0)`, "count")).toEqual({
      count: 0,
    });
    expect(await mutate(`deleteAlbumWhere(where: { plays: { eq: 7 } }, atMost: 5)`, "count")).toEqual({
      count: 2,
    });
    expect(await column("select title from album")).toEqual(["Third"]);
  });

  it("refuses a filter that lacks an operand before it writes", async () => {
    const { request, contents } = await openShop(engine);
    const before = await contents();
    for (const [declaration, where, variables] of [
      ["$id: Int", "{ albumId: { gt: 0, lt: $id } }", {}],
      ["$where: AlbumFilter!", "$where", { where: { albumId: {} } }],
      ["$where: AlbumFilter!", "$where", { where: { and: [{ artist: { name: {} } }] } }],
    ]) {
      const result = await request(
        `mutation (${declaration}) { deleteAlbumWhere(where: ${where}, atMost: 9) { count } }`,
        variables,
      );
      expect(result.errors).toMatchObject([
        { message: expect.stringMatching(/operand/), extensions: { code: "BAD_INPUT" } },
      ]);
    }
    expect(await contents()).toEqual(before);
  });

  it("shows a dry run's row and keeps nothing", async () => {
    const { mutate, contents } = await openShop(engine);
    const before = await contents();
    expect(
      (await mutate(`updateAlbum(key: { albumId: 1 }, set: { price: 2 }, dryRun: true)`, "row { doubled }"))
        .row,
    ).toEqual({ doubled: "4.00" });
    expect(await mutate(`deleteAlbumWhere(where: {}, atMost: 3, dryRun: true)`, "count")).toEqual({
      count: 3,
    });
    expect(await contents()).toEqual(before);
  });

  it("creates rows in a keyless table", async () => {
    const { mutate, gateway } = await openShop(engine);
    expect(await mutate(`createNote(input: { body: "x" })`, "row { body }")).toEqual({ row: { body: "x" } });
    expect(await mutate(`createNote(input: {}, dryRun: true)`, "row { body }")).toEqual({
      row: { body: null },
    });
    expect(
      Object.keys(gateway.schema.getMutationType().getFields()).filter((name) => name.includes("Note")),
    ).toEqual(["createNote"]);
  });

  it("shows what a trigger stored, and a trigger's own refusal", async () => {
    const triggers = {
      sqlite: `create trigger count_play after update of title on album begin update album set plays = 1 where album_id = new.album_id; end;
        create trigger no_rude before update on album when new.title = 'rude' begin select raise(abort, 'Mind your words'); end;`,
      postgres: `create function count_play() returns trigger language plpgsql as $$ begin
          if new.title = 'rude' then raise exception 'Mind your words'; end if;
          update album set plays = 1 where album_id = new.album_id; return null; end $$;
        create trigger count_play after update of title on album for each row execute function count_play();`,
    };
    const { mutate } = await openShop(engine, {}, triggers[engine.name]);
    expect(
      (await mutate(`updateAlbum(key: { albumId: 1 }, set: { title: "x" })`, "row { plays }")).row,
    ).toEqual({ plays: "1" });
    expect(
      (await mutate(`updateAlbum(key: { albumId: 1 }, set: { title: "rude" })`, "errors { code message }"))
        .errors,
    ).toEqual([{ code: "REJECTED", message: "Mind your words" }]);
  });

  it.runIf(engine.name === "postgres")(
    "reports a deferred unique constraint, and no row as saved",
    async () => {
      const more =
        "create table seat (id integer primary key, place integer unique deferrable initially deferred); insert into seat values (1, 1);";
      const { mutate, column } = await openShop(engine, {}, more);
      for (const dryRun of [true, false]) {
        expect(
          await mutate(`createSeat(input: { id: 2, place: 1 }, dryRun: ${dryRun})`, `row { id } ${errors}`),
        ).toEqual({
          row: null,
          errors: [{ code: "UNIQUE", fields: ["place"] }],
        });
      }
      expect(await column("select id from seat")).toEqual([1]);
    },
  );
});
