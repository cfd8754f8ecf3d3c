import { describe, expect, it } from "vitest";
import { openShop } from "../edits/shop.js";
import { engines } from "../support/engines.js";
import { transportsOf } from "../support/transports.js";

/** Gives several types a field `jot`, which inserts a note and returns it with the context's `dryRun`. */
function extend(builder) {
  const jot = (t) =>
    t.string({
      args: { body: t.arg.string({ required: true, defaultValue: "jotted" }) },
      async resolve(_parent, { body }, { query, dryRun }) {
        const [note] = await query("insert into note values ($1) returning body", [body]);
        return `${note.body} ${dryRun}`;
      },
    });
  builder.objectType("Desk", { fields: (t) => ({ jot: jot(t) }) });
  for (const type of [
    "Album",
    "Artist",
    "Blob",
    "AlbumPayload",
    "CountPayload",
    "DeletePayload",
    "EditError",
  ])
    builder.objectField(type, "jot", jot);
  builder.objectField("Album", "desks", (t) => t.field({ type: ["Desk"], resolve: () => [{}] }));
  builder.objectField("Album", "rival", (t) => t.field({ type: "Artist", resolve: () => ({ artistId: 2 }) }));
  builder.mutationField("jot", jot);
}

const config = { extend, statements: { clearPlays: { sql: "update album set plays = 0" } } };
const withCover = "update album set cover = 'abc' where album_id = 1;";

/** Each mutation's name, arguments and selection. */
const mutations = (blobId: string) => [
  ["createAlbum", `input: { title: "New", artistId: 1 }`, "row { jot }"],
  ["createAlbum", `input: { title: "First", artistId: 1 }`, "errors { jot }"],
  ["updateAlbum", "key: { albumId: 1 }, set: { price: 1 }", "jot"],
  ["updateAlbum", "key: { albumId: 1 }, set: { price: 1 }", "row { desks { jot } }"],
  ["updateAlbum", "key: { albumId: 1 }, set: { price: 1 }", "row { rival { albums { nodes { jot } } } }"],
  ["upsertAlbum", `input: { albumId: 2, title: "Other", artistId: 1 }`, "row { artist { jot } }"],
  ["deleteAlbum", "key: { albumId: 3 }", "jot"],
  ["updateAlbumWhere", "where: { artistId: { eq: 1 } }, set: { price: 1 }, atMost: 5", "jot"],
  ["deleteAlbumWhere", "where: { artistId: { eq: 1 } }, atMost: 5", "jot"],
  ["applyEdits", `edits: [{ createArtist: { name: "Cedar" } }]`, "rows { ... on Artist { jot } }"],
  ["clearPlays", "", "jot"],
  ["writeBlob", `id: "${blobId}", offset: 1, data: "AAAA"`, "blob { jot }"],
  ["replaceBlob", `id: "${blobId}", data: "AAAA"`, "blob { jot }"],
];

describe.each(engines)("an extend field that writes, on $name", (engine) => {
  it("stores nothing under any dry run, on any transport", async () => {
    const shop = await openShop(engine, config, withCover);
    const { album } = await shop.data("{ album(albumId: 1) { cover { id } } }");
    const before = await shop.contents();
    for (const [transport, send] of Object.entries(transportsOf(shop))) {
      for (const [name, given, selection] of mutations(album.cover.id)) {
        const query = `mutation ($dry: Boolean!) { tried: ${name}(${given} dryRun: $dry) { ${selection} } }`;
        const { data, errors } = await send(query, { dry: true });
        expect(errors, `${transport}: ${query}`).toBeUndefined();
        expect(JSON.stringify(data), `${transport}: ${query}`).toContain('"jot":"jotted true"');
      }
      expect(await shop.contents(), transport).toEqual(before);
    }
  });

  it("stores what it writes under the real mutations beside a dry run", async () => {
    const shop = await openShop(engine, config);
    const update = (name: string, dryRun: boolean) =>
      `${name}: updateAlbum(key: { albumId: 1 }, set: { title: "${name}" }, dryRun: ${dryRun}) {
        row { jot(body: "${name}") rival { jot(body: "${name}") } }
      }`;
    const query = `mutation { ${update("a", true)} ${update("b", false)} ${update("c", true)} jot(body: "d") }`;
    for (const [transport, send] of Object.entries(transportsOf(shop))) {
      await shop.database.exec("delete from note");
      const row = (jot: string) => ({ row: { jot, rival: { jot } } });
      expect(await send(query), transport).toEqual({
        data: { a: row("a true"), b: row("b false"), c: row("c true"), jot: "d false" },
      });
      expect(await shop.column("select body from note order by 1")).toEqual(["b", "b", "d"]);
      expect(await shop.column("select title from album where album_id = 1")).toEqual(["b"]);
    }
  });

  it("cannot end a dry run's transaction itself", async () => {
    const shop = await openShop(engine, {
      extend: (builder) =>
        builder.objectField("Album", "run", (t) =>
          t.boolean({
            nullable: true,
            args: { sql: t.arg.string({ required: true }) },
            resolve: (_album, { sql }, { query }) => query(sql).then(() => true),
          }),
        ),
    });
    for (const sql of ["commit", "insert into note values ('x'); commit"]) {
      const { errors } = await shop.request(
        "mutation ($sql: String!) { updateAlbum(key: { albumId: 1 }, dryRun: true) { row { run(sql: $sql) } } }",
        { sql },
      );
      expect(errors).toMatchObject([{ extensions: { code: "BAD_CONFIGURATION" } }]);
    }
    expect(await shop.column("select body from note")).toEqual([]);
  });
});
