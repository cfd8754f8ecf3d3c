import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import { base64, codesOf, sha256 } from "../blobs/storages.js";
import { engines, postgres, uniqueName } from "../support/engines.js";
import { serve, serveDatabase } from "../support/gateway.js";
import { roles, script, secret, serveWithRoles, tokenFor } from "./fixture.js";

const moreRoles = {
  ...roles,
  titles: { Album: { read: { columns: ["albumId", "title"] }, update: { columns: ["title"] } } },
  keyless: { Album: { read: { columns: ["title", "cover"] } } },
  uploader: { Album: { update: { columns: ["cover"], preset: { note: "uploaded" } } } },
};

const bearer = (token) => (token ? { authorization: `Bearer ${token}` } : {});

describe.each(engines)("blobs under roles on $name", (engine) => {
  let served;
  let tokens;
  let ids;
  beforeAll(async () => {
    served = await serveWithRoles(engine, { roles: moreRoles });
    tokens = { ...served.tokens, anonymous: undefined };
    for (const role of ["titles", "keyless", "uploader"]) tokens[role] = await tokenFor({ role });
    const query = "{ own: album(albumId: 1) { cover { id } } hidden: album(albumId: 3) { cover { id } } }";
    const { own, hidden } = await served.data(query, {}, { token: tokens.admin });
    ids = { own: own.cover.id, hidden: hidden.cover.id };
  });
  afterEach(async () => {
    vi.useRealTimers();
    await served.database.exec(`update album set cover = 'own cover', artist_id = 1 where album_id = 1;
      update album set cover = 'secret cover' where album_id = 3`);
  });
  afterAll(() => served.close());

  const as = (role, query) => served.request(query, {}, { token: tokens[role] });
  const at = (id) => new URL(`/blobs/${id}`, served.url);
  const covers = async () =>
    (await served.database.query("select cover from album where album_id <> 2 order by album_id")).map(
      ({ cover }) => String(cover),
    );
  const urlFor = async (token, server = served) =>
    (await server.data("{ album(albumId: 1) { cover { url } } }", {}, { token })).album.cover.url;

  const data = `data: "${base64("written text")}"`;
  const readRoutes = {
    "blob(id:)": async (role, id) => JSON.stringify(await as(role, `{ blob(id: "${id}") { text } }`)),
    GET: async (role, id) => (await fetch(at(id), { headers: bearer(tokens[role]) })).text(),
    HEAD: async (role, id) => {
      const { headers } = await fetch(at(id), { method: "HEAD", headers: bearer(tokens[role]) });
      return ["own cover", "secret cover"].find((text) => headers.get("etag") === `"${sha256(text)}"`) ?? "";
    },
  };
  const writeRoutes = {
    writeBlob: (role, id) =>
      as(role, `mutation { writeBlob(id: "${id}", offset: 0, ${data}) { errors { code } } }`),
    replaceBlob: (role, id) => as(role, `mutation { replaceBlob(id: "${id}", ${data}) { errors { code } } }`),
    applyEdits: (role, id) =>
      as(
        role,
        `mutation { applyEdits(edits: { replaceBlob: { id: "${id}", ${data} } }) { errors { code } } }`,
      ),
    PUT: (role, id) => fetch(at(id), { method: "PUT", body: "written text", headers: bearer(tokens[role]) }),
  };

  describe.each([
    { role: "anonymous", reads: [], writes: [] },
    { role: "stranger", reads: [], writes: [] },
    { role: "titles", reads: [], writes: [] },
    { role: "keyless", reads: [], writes: [] },
    { role: "artist", reads: ["own"], writes: ["own"] },
    { role: "reader", reads: ["own", "hidden"], writes: [] },
    { role: "uploader", reads: [], writes: ["own", "hidden"] },
    { role: "admin", reads: ["own", "hidden"], writes: ["own", "hidden"] },
  ])("$role", ({ role, reads, writes }) => {
    it.each(Object.entries(readRoutes))("reads only its own by %s", async (_route, read) => {
      const answers = [await read(role, ids.own), await read(role, ids.hidden)];
      expect([answers[0].includes("own cover"), answers[1].includes("secret cover")]).toEqual([
        reads.includes("own"),
        reads.includes("hidden"),
      ]);
    });

    it.each(Object.entries(writeRoutes))("writes only its own by %s", async (_route, write) => {
      for (const id of Object.values(ids)) await write(role, id);
      expect(await covers()).toEqual([
        writes.includes("own") ? "written text" : "own cover",
        writes.includes("hidden") ? "written text" : "secret cover",
      ]);
    });

    it("copies only what it may read", async () => {
      await as(role, `mutation { replaceBlob(id: "${ids.own}", from: "${ids.hidden}") { errors { code } } }`);
      expect((await covers())[0]).toBe(
        reads.includes("hidden") && writes.includes("own") ? "secret cover" : "own cover",
      );
    });
  });

  it("answers for a hidden row as for an absent one", async () => {
    const absent = `b1.cover.${Buffer.from('[1,"Album","99"]').toString("base64url")}`;
    for (const route of [readRoutes["blob(id:)"], readRoutes.GET, writeRoutes.writeBlob]) {
      expect(await route("artist", ids.hidden)).toEqual(await route("artist", absent));
    }
  });

  it("applies the role's presets", async () => {
    await served.database.exec("update album set note = null");
    await writeRoutes.PUT("uploader", ids.own);
    expect(await served.database.query("select album_id, note from album where note is not null")).toEqual([
      { album_id: 1, note: "uploaded" },
    ]);
  });

  it("tells a role that may only write nothing of the bytes", async () => {
    const result = await as(
      "uploader",
      `mutation { writeBlob(id: "${ids.hidden}", offset: 0, data: "") { blob { text } } }`,
    );
    expect(result).toEqual({ data: { writeBlob: { blob: null } } });
    const headers = { ...bearer(tokens.uploader), "if-match": `"${sha256("secret cover")}"` };
    expect((await fetch(at(ids.hidden), { method: "PUT", body: "x", headers })).status).toBe(403);
  });

  it("gives a role that may not read the key the bytes, but no id or url", async () => {
    const cover = (fields) => as("keyless", `{ albums(first: 1) { nodes { cover { ${fields} } } } }`);
    expect((await cover("text sha256")).data.albums.nodes).toEqual([
      { cover: { text: "own cover", sha256: sha256("own cover") } },
    ]);
    expect([codesOf(await cover("id")), codesOf(await cover("url"))]).toEqual([["FORBIDDEN"], ["FORBIDDEN"]]);
  });

  describe("a signed URL", () => {
    it("reads its own blob with no token, and does nothing else", async () => {
      const url = await urlFor(tokens.admin);
      expect(await (await fetch(`${url}&v=2`)).text()).toBe("own cover");
      expect((await fetch(url.replace(ids.own, ids.hidden))).status).toBe(403);
      for (const changed of [url.slice(0, -4), url.replace("=1.", "=1.A"), url.replace(/=.*/, "=")]) {
        expect((await fetch(changed)).status).toBe(403);
      }
      expect((await fetch(url, { method: "PUT", body: "x" })).status).toBe(404);
      expect(await covers()).toEqual(["own cover", "secret cover"]);
    });

    it("shows nothing of the token", async () => {
      const signature = new URL(await urlFor(tokens.artist)).searchParams.get("signature");
      expect(Buffer.from(signature.slice(2), "base64url").toString("latin1")).not.toMatch(/artist|role/);
      for (const part of tokens.artist.split(".")) expect(signature).not.toContain(part);
    });

    it("stops when its reader could no longer see the row", async () => {
      const url = await urlFor(tokens.artist);
      expect((await fetch(url)).status).toBe(200);
      await served.database.exec("update album set artist_id = 2 where album_id = 1");
      expect((await fetch(url)).status).toBe(404);
    });

    it("expires, at the latest with its token", async () => {
      const start = Date.now();
      const urls = [await urlFor(tokens.admin), await urlFor(await tokenFor({ role: "admin" }, "2m"))];
      const statusesAfter = (minutes) => {
        vi.useFakeTimers({ toFake: ["Date"], now: start + minutes * 60_000 });
        return Promise.all(urls.map(async (url) => (await fetch(url)).status));
      };
      expect([await statusesAfter(1), await statusesAfter(9), await statusesAfter(16)]).toEqual([
        [200, 200],
        [200, 403],
        [403, 403],
      ]);
    });

    it.each([
      ["the same token secret", { jwt: { secret } }, { jwt: { secret } }, 200],
      ["the same urlSecret", { urlSecret: "shared" }, { urlSecret: "shared" }, 200],
      [
        "another urlSecret",
        { jwt: { secret }, urlSecret: "one" },
        { jwt: { secret }, urlSecret: "two" },
        403,
      ],
      ["no secret", undefined, undefined, 403],
    ])("on an instance with %s", async (_case, first, second, status) => {
      const open = (auth) =>
        serveDatabase(served.database, { ...(auth && { auth }), roles: { anonymous: roles.reader } });
      const [signer, other] = [await open(first), await open(second)];
      const url = new URL(await urlFor(undefined, signer));
      expect((await fetch(url)).status).toBe(200);
      expect((await fetch(new URL(url.pathname + url.search, other.url))).status).toBe(status);
      await Promise.all([signer.close(), other.close()]);
    });
  });

  it("with auth alone, needs a token or a signature", async () => {
    const plain = await serveDatabase(served.database, { auth: { jwt: { secret } } });
    const url = await urlFor(await tokenFor({}), plain);
    expect([(await fetch(url)).status, (await fetch(url.split("?")[0])).status]).toEqual([200, 401]);
    expect((await fetch(url, { method: "PUT", body: "x" })).status).toBe(401);
    await plain.close();
  });
});

it("applies PostgreSQL's policies to blob routes", async () => {
  const member = uniqueName();
  const served = await serve(
    postgres,
    `${script} create role ${member}; grant select, update on album to ${member};
     alter table album enable row level security;
     create policy own on album using (artist_id = (current_setting('request.jwt.claims', true)::json ->> 'artistId')::integer);`,
    { auth: { jwt: { secret } }, postgres: { rowSecurity: { allowedRoles: [member] } } },
  );
  const [owner, other] = [
    await tokenFor({ role: member, artistId: 1 }),
    await tokenFor({ role: member, artistId: 2 }),
  ];
  const { url } = (await served.data("{ album(albumId: 1) { cover { url } } }", {}, { token: owner })).album
    .cover;
  const put = async (token, body) =>
    (await fetch(url, { method: "PUT", body, headers: bearer(token) })).status;
  expect([await put(owner, "new"), await put(other, "stolen")]).toEqual([204, 404]);
  expect(await (await fetch(url)).text()).toBe("new");
  await served.database.exec("update album set artist_id = 2");
  expect((await fetch(url)).status).toBe(404);
  await served.close();
});
