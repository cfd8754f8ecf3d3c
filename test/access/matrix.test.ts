import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { enginesAndLanes } from "../support/lanes.js";
import { roles, serveWithRoles } from "./fixture.js";

const hiddenAlbumId = Buffer.from('[1,"Album","3"]').toString("base64url");

/** Each route leads the admin to album 3 or to a hidden column. The last item is what the artist gets instead. */
const routes: [route: string, query: string, artistGets: unknown][] = [
  [
    "connection",
    `{ albums { nodes { title } } }`,
    { albums: { nodes: [{ title: "First" }, { title: "Second" }] } },
  ],
  ["last page", `{ albums(last: 1) { nodes { title } } }`, { albums: { nodes: [{ title: "Second" }] } }],
  ["offset", `{ albums(offset: 2) { nodes { title } } }`, { albums: { nodes: [] } }],
  [
    "filter with or",
    `{ albums(where: { or: [{ albumId: { eq: 3 } }, { price: { gt: 99 } }] }) { nodes { title } } }`,
    { albums: { nodes: [] } },
  ],
  ["lookup", `{ album(albumId: 3) { title } }`, { album: null }],
  ["unique lookup", `{ albumByTitle(title: "A secret album") { albumId } }`, { albumByTitle: null }],
  ["node", `{ node(nodeId: "${hiddenAlbumId}") { ... on Album { title } } }`, { node: null }],
  [
    "to-one",
    `{ track(trackId: 2) { name album { title } } }`,
    { track: { name: "Guest spot", album: null } },
  ],
  [
    "to-many",
    `{ artist(artistId: 2) { albums { nodes { title } } } }`,
    { artist: { albums: { nodes: [] } } },
  ],
  [
    "to-one filter",
    `{ tracks(where: { album: { price: { gt: 99 } } }) { totalCount } }`,
    { tracks: { totalCount: 0 } },
  ],
  [
    "some",
    `{ artists(where: { albums: { some: { price: { gt: 99 } } } }) { totalCount } }`,
    { artists: { totalCount: 0 } },
  ],
  ["none", `{ artists(where: { albums: { none: {} } }) { totalCount } }`, { artists: { totalCount: 1 } }],
  [
    "every",
    `{ artists(where: { albums: { every: { price: { lt: 99 } } } }) { totalCount } }`,
    { artists: { totalCount: 2 } },
  ],
  [
    "ordering",
    `{ tracks(orderBy: { album: { title: ASC } }, first: 1) { nodes { name } } }`,
    { tracks: { nodes: [{ name: "Opening" }] } },
  ],
  ["count", `{ albums { totalCount } }`, { albums: { totalCount: 2 } }],
  [
    "nested count",
    `{ artist(artistId: 2) { albums { totalCount } } }`,
    { artist: { albums: { totalCount: 0 } } },
  ],
  [
    "aggregate",
    `{ albums { aggregate { sum { price } min { title } } } }`,
    { albums: { aggregate: { sum: { price: "30.00" }, min: { title: "First" } } } },
  ],
  ["blob", `{ album(albumId: 3) { cover { length } } }`, { album: null }],
  [
    "mutation result",
    `mutation { createTrack(input: { albumId: 1, name: "x" }, dryRun: true) { row { album { artist { albums { totalCount } } } } } updateAlbum(key: { albumId: 3 }, set: { price: 1 }, dryRun: true) { row { title } errors { code } } }`,
    {
      createTrack: { row: { album: { artist: { albums: { totalCount: 2 } } } } },
      updateAlbum: { row: null, errors: [{ code: "NOT_FOUND" }] },
    },
  ],
  [
    "expect",
    `mutation { updateAlbum(key: { albumId: 3 }, expect: { price: 1 }) { errors { code } } }`,
    { updateAlbum: { errors: [{ code: "NOT_FOUND" }] } },
  ],
  [
    "upsert",
    `mutation { upsertAlbum(input: { albumId: 3, title: "Mine now" ARTIST }, dryRun: true) { row { price } errors { code } } }`,
    { upsertAlbum: { row: null, errors: [{ code: "UNIQUE" }] } },
  ],
  [
    "updateWhere",
    `mutation { updateAlbumWhere(where: {}, set: { price: 1 }, atMost: 2, dryRun: true) { count errors { code } } }`,
    { updateAlbumWhere: { count: 2, errors: [] } },
  ],
  [
    "deleteWhere",
    `mutation { deleteAlbumWhere(where: { albumId: { eq: 3 } }, atMost: 0) { count errors { code } } }`,
    { deleteAlbumWhere: { count: 0, errors: [] } },
  ],
  [
    "delete",
    `mutation { deleteAlbum(key: { albumId: 3 }, dryRun: true) { errors { code } } }`,
    { deleteAlbum: { errors: [{ code: "NOT_FOUND" }] } },
  ],
  [
    "batch",
    `mutation { applyEdits(edits: [{ updateAlbum: { key: { albumId: 3 }, set: { price: 1 } } }], dryRun: true) { rows { nodeId } errors { code } } }`,
    { applyEdits: { rows: [], errors: [{ code: "NOT_FOUND" }] } },
  ],
  ["extend field", `{ dearest { title } }`, { dearest: null }],
];

/** Routes that are absent from the artist's schema. */
const absent: [route: string, query: string][] = [
  ["hidden column", `{ albums { nodes { note } } }`],
  ["filter on a hidden column", `{ albums(where: { note: { contains: "1" } }) { totalCount } }`],
  ["order by a hidden column", `{ artists(orderBy: { email: ASC }) { totalCount } }`],
  ["aggregate of a hidden column", `{ albums { aggregate { max { note } } } }`],
  [
    "expecting a hidden column",
    `mutation { updateAlbum(key: { albumId: 1 }, expect: { note: "x" }) { errors { code } } }`,
  ],
  ["hidden model", `{ payouts { totalCount } }`],
  ["relation to a hidden model", `{ album(albumId: 2) { payouts { totalCount } } }`],
  [
    "preset column",
    `mutation { createAlbum(input: { title: "x", artistId: 2 }, dryRun: true) { errors { code } } }`,
  ],
  ["named query", `{ allNotes { nodes { note } } }`],
  ["named statement", `mutation { clearNotes(dryRun: true) { count } }`],
  ["extend field", `{ noteCount }`],
  ["extend field on a model", `{ album(albumId: 1) { whisper } }`],
];

describe.each(enginesAndLanes)("roles and routes on $name, $lane lane", ({ engine, config }) => {
  let served;
  beforeAll(async () => {
    served = await serveWithRoles(engine, {
      ...config,
      roles: { ...roles, artist: { ...(roles.artist as object), dearest: { read: true } } },
      queries: { allNotes: { sql: "select note from album" } },
      statements: { clearNotes: { sql: "update album set note = null" } },
      extend(builder) {
        builder.queryField("dearest", (t) =>
          t.field({ type: "Album", nullable: true, resolve: () => ({ albumId: 3 }) }),
        );
        builder.queryField("noteCount", (t) => t.int({ resolve: () => 3 }));
        builder.objectField("Album", "whisper", (t) => t.string({ resolve: (album) => album.note }));
      },
    });
  });
  afterAll(() => served.close());
  const as = (role, query) =>
    served.request(query.replace("ARTIST", role === "admin" ? "artistId: 2" : ""), undefined, {
      token: served.tokens[role],
    });

  it.each(routes)("%s", async (_route, query, artistGets) => {
    expect(await as("artist", query)).toEqual({ data: artistGets });
    const admin = await as("admin", query);
    expect(admin.errors).toBeUndefined();
    expect(admin.data).not.toEqual(artistGets);
    const stranger = JSON.stringify(await as("stranger", query));
    expect(stranger).not.toMatch(/secret|First|Second|INTERNAL/);
    const anonymous = await as("anonymous", query);
    expect(anonymous.data).toBeUndefined();
    expect(anonymous.errors[0].extensions.code).toMatch(/BAD_INPUT|FORBIDDEN/);
  });

  it.each(absent)("leaves out of the schema: %s", async (_route, query) => {
    expect((await as("admin", query)).errors).toBeUndefined();
    const result = await as("artist", query);
    expect(result.data).toBeUndefined();
    expect(result.errors[0].extensions.code).toBe("BAD_INPUT");
  });

  it("describes only what the role may use", async () => {
    const query = `{ dataModels { name access row { holders { name } spec } } }`;
    const { data } = await as("artist", query);
    expect(data.dataModels.map(({ name }) => name).sort()).toEqual(["Album", "Artist", "Track"]);
    expect(data.dataModels.find(({ name }) => name === "Artist").access).not.toContain("UPDATE");
    expect(JSON.stringify(data)).not.toMatch(/note|email|payout/i);
    const types = await as(
      "artist",
      `{ __schema { types { name fields { name } inputFields { name } enumValues { name } } } }`,
    );
    expect(JSON.stringify(types)).not.toMatch(/note|email|payout|whisper/i);
  });

  it("names no hidden model in an error", async () => {
    await served.database.exec("delete from track where album_id = 2");
    const query = `mutation { deleteAlbum(key: { albumId: 2 }) { errors { code message } } }`;
    const [[artist], [admin]] = [await as("artist", query), await as("admin", query)].map(
      ({ data }) => data.deleteAlbum.errors,
    );
    expect([artist.code, admin.code]).toEqual(["FOREIGN_KEY", "FOREIGN_KEY"]);
    expect(admin.message).toMatch(/payout/i);
    expect(artist.message).not.toMatch(/payout/i);
  });
});
