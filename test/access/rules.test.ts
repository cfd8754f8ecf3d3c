import { graphql } from "graphql";
import { describe, expect, it, onTestFinished } from "vitest";
import { engines, sqlite } from "../support/engines.js";
import { serve, serveForTest } from "../support/gateway.js";
import { script, secret, serveWithRoles, tokenFor } from "./fixture.js";

async function start(engine, config = {}) {
  const served = await serveWithRoles(engine, config);
  onTestFinished(() => served.close());
  return served;
}

const codesOf = (data) => Object.values<any>(data).flatMap(({ errors }) => errors.map(({ code }) => code));

describe.each(engines)("rules on $name", (engine) => {
  it("sets a preset from the token, and refuses a token that lacks the claim", async () => {
    const { data, database, tokens } = await start(engine);
    const create = `mutation { createAlbum(input: { title: "Third" }) { row { artistId } errors { code fields } } }`;
    expect((await data(create, {}, { token: tokens.stranger })).createAlbum.errors).toEqual([
      { code: "FORBIDDEN", fields: ["artistId"] },
    ]);
    expect((await data(create, {}, { token: tokens.artist })).createAlbum.row).toEqual({ artistId: 1 });
    expect(await database.query("select artist_id from album where title = 'Third'")).toEqual([
      { artist_id: 1 },
    ]);
  });

  it("holds a rule after the write as well", async () => {
    const { data, database, tokens } = await start(engine);
    const result = await data(
      `mutation {
        updateAlbum(key: { albumId: 1 }, set: { artistId: 2 }) { errors { code } }
        updateAlbumWhere(where: {}, set: { artistId: 2 }, atMost: 9) { errors { code } }
        createTrack(input: { albumId: 3, name: "Intruder" }) { errors { code } }
      }`,
      {},
      { token: tokens.artist },
    );
    expect(codesOf(result)).toEqual(["FORBIDDEN", "FORBIDDEN", "FORBIDDEN"]);
    expect(await database.query("select album_id from album where artist_id = 2")).toEqual([{ album_id: 3 }]);
    expect(await database.query("select name from track where name = 'Intruder'")).toEqual([]);
  });

  it("tells a row that may be read but not changed from one that is absent", async () => {
    const own = { where: { artistId: { eq: { $claim: "sub" } } } };
    const { data, database } = await start(engine, {
      roles: { artist: { Album: { read: true, update: own, delete: own } } },
    });
    const result = await data(
      `mutation {
        theirs: updateAlbum(key: { albumId: 3 }, set: { price: 1 }) { errors { code } }
        removed: deleteAlbum(key: { albumId: 3 }) { errors { code } }
        none: updateAlbum(key: { albumId: 9 }, set: { price: 1 }) { errors { code } }
        mine: updateAlbum(key: { albumId: 1 }, set: { price: 1 }) { errors { code } }
      }`,
      {},
      { token: await tokenFor({ role: "artist", sub: "1" }) },
    );
    expect(codesOf(result)).toEqual(["FORBIDDEN", "FORBIDDEN", "NOT_FOUND"]);
    expect(await database.query("select album_id from album where price = 1")).toEqual([{ album_id: 1 }]);
  });

  it.each([
    ["not", { not: { artistId: { eq: { $claim: "id" } } } }],
    ["or", { or: [{ price: { gt: "0" } }, { artistId: { eq: { $claim: "id" } } }] }],
    ["notIn", { artistId: { notIn: [{ $claim: "id" }] } }],
    ["none", { tracks: { none: { trackId: { eq: { $claim: "id" } } } } }],
  ])("matches nothing when a claim under %s is absent or unusable", async (_name, where) => {
    const { data } = await start(engine, { roles: { artist: { Album: { read: { where } } } } });
    const count = async (claims) =>
      (await data("{ albums { totalCount } }", {}, { token: await tokenFor({ role: "artist", ...claims }) }))
        .albums.totalCount;
    expect(await count({ id: 99 })).toBe(3);
    for (const id of [undefined, null, "abc", { gt: 0 }]) expect(await count({ id })).toBe(0);
  });

  it("keeps a hidden key out of cursors, and hides a relation whose link is hidden", async () => {
    const { data, request } = await start(engine, {
      roles: { anonymous: { Album: { read: { columns: ["title"] } }, Artist: { read: true } } },
    });
    const { edges } = (await data("{ albums(last: 1) { edges { cursor } } }")).albums;
    expect(Buffer.from(edges[0].cursor, "base64url").toString()).toMatch(/\["r2"\]$/);
    for (const query of [
      "{ albums { nodes { nodeId } } }",
      "{ album(albumId: 1) { title } }",
      "{ albums { nodes { artist { artistId } } } }",
    ]) {
      expect((await request(query)).errors[0].extensions.code).toBe("BAD_INPUT");
    }
  });

  it("lets a role create rows that it cannot read", async () => {
    const { data, database } = await start(engine, {
      roles: { anonymous: { Track: { create: { columns: ["name"] } } } },
    });
    expect(await data(`mutation { createTrack(input: { name: "Tip" }) { errors { code } } }`)).toEqual({
      createTrack: { errors: [] },
    });
    expect(await database.query("select name from track where album_id is null")).toEqual([{ name: "Tip" }]);
  });

  it("refuses a nested create that a preset would put under another parent", async () => {
    const { data, database } = await start(engine, {
      roles: { anonymous: { Artist: { create: true }, Album: { create: { preset: { artistId: 1 } } } } },
    });
    const result = await data(
      `mutation { createArtist(input: { name: "Cedar", albums: [{ title: "x" }] }) { errors { code } } }`,
    );
    expect(codesOf(result)).toEqual(["FORBIDDEN"]);
    expect(await database.query("select name from artist where name = 'Cedar'")).toEqual([]);
  });

  it("serves no mutation when read-only", async () => {
    const served = await serveForTest(engine, script, {
      readOnly: true,
      statements: { wipe: { sql: "delete from track" } },
    });
    expect(served.gateway.schema.getMutationType()).toBeUndefined();
    expect((await served.request("mutation { wipe { count } }")).errors[0].extensions.code).toBe("FORBIDDEN");
  });
});

describe("who is asking", () => {
  const query = JSON.stringify({ query: "{ artists { totalCount } }" });

  it("with auth alone, a token may do everything and no token nothing", async () => {
    const served = await serveForTest(sqlite, script, { auth: { jwt: { secret } } });
    expect((await served.post(query)).status).toBe(401);
    expect((await served.post(query, { token: await tokenFor({}) })).status).toBe(200);
    expect((await served.gateway.execute("{ artists { totalCount } }")).errors[0].extensions.code).toBe(
      "UNAUTHENTICATED",
    );
    expect(
      (await graphql({ schema: served.gateway.schema, source: "{ artists { totalCount } }" })).data,
    ).toBeNull();
  });

  it("refuses a role that is not configured, whatever its form", async () => {
    const { post } = await start(sqlite);
    for (const role of ["owner", "constructor", ["admin"], 7]) {
      expect((await post(query, { token: await tokenFor({ role }) })).status).toBe(403);
    }
  });

  it("does not let another executor run the full schema past the roles", async () => {
    const { gateway } = await start(sqlite);
    const result = await graphql({ schema: gateway.schema, source: "{ artists { nodes { email } } }" });
    expect(JSON.stringify(result)).not.toContain("secret");
    expect(result.errors).toHaveLength(1);
  });

  it.each([
    [{ Albun: { read: true } }, /roles\.x\.Albun.*"Album"/],
    [{ Album: { read: { columns: ["titel"] } } }, /"title"/],
    [{ Album: { read: { where: { artistID: { eq: 1 } } } } }, /"artistId"/],
    [{ Album: { read: { where: { artistId: { eg: 1 } } } } }, /"eq"/],
    [{ Album: { read: { where: { artistId: {} } } } }, /operand is missing/],
    [{ Album: { read: { where: { artistId: { eq: "one" } } } } }, /where\.artistId\.eq/],
    [{ Album: { create: { preset: { price: "cheap" } } } }, /roles\.x\.Album\.create/],
  ])("stops the start for the role %j", async (role, message) => {
    await expect(serve(sqlite, script, { roles: { x: role } })).rejects.toThrow(message);
  });

  it.each([
    { queries: { Album: { sql: "select title from album" } } },
    { statements: { Album: { sql: "delete from track" } } },
  ])("stops the start when one grant would give both a model and %j", async (named) => {
    await expect(serve(sqlite, script, { ...named, roles: { x: { Album: "*" } } })).rejects.toThrow(
      /roles\.x\.Album.*names both/,
    );
  });
});
