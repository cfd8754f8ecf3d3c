import { describe, expect, onTestFinished, test } from "vitest";
import { engines } from "../support/engines.js";
import { serveWithRoles } from "./fixture.js";

async function open(engine) {
  const served = await serveWithRoles(engine);
  onTestFinished(() => served.close());
  /** A GET, or with a file a POST. Whatever the answer, only the admin's may hold a secret. */
  async function call(role: string, path: string, file?: string) {
    const token = served.tokens[role] ?? (role === "anonymous" ? undefined : role);
    const response = await fetch(served.url.replace(/graphql$/, path), {
      ...(file !== undefined && { method: "POST", body: file }),
      headers: { "content-type": "text/csv", ...(token && { authorization: `Bearer ${token}` }) },
    });
    const text = await response.text();
    if (role !== "admin") expect(text).not.toMatch(/secret|c2VjcmV0|payout/i);
    return { status: response.status, text };
  }
  const albums = async () =>
    (await served.database.query("select album_id, title, artist_id from album order by 1")).map((row) =>
      Object.values(row).join(),
    );
  return { ...served, call, albums };
}

const roles = ["anonymous", "forged", "reader", "stranger", "artist", "admin"];
const before = ["1,First,1", "2,Second,1", "3,A secret album,2"];

describe.each(engines)("export and import by role on $name", (engine) => {
  test("who may call what", async () => {
    const { call } = await open(engine);
    const statuses = async (path: string, file?: string) => {
      const found = [];
      for (const role of roles) found.push((await call(role, path, file)).status);
      return found;
    };
    expect(await statuses("export/Artist")).toEqual([200, 401, 404, 200, 200, 200]);
    expect(await statuses("export/Album?columns=albumId")).toEqual([404, 401, 200, 200, 200, 200]);
    expect(await statuses("import/Artist?dryRun", "name\nCedar")).toEqual([403, 401, 404, 403, 403, 200]);
    expect(await statuses("import/Album?dryRun&mode=upsert", "albumId,title\n1,New")).toEqual([
      404, 401, 403, 403, 200, 200,
    ]);
    expect(await statuses("import/Track?dryRun&mode=upsert", "trackId,name\n1,New")).toEqual([
      404, 401, 404, 403, 403, 200,
    ]);
  });

  test("an export holds only the role's rows and columns, in every format", async () => {
    const { call } = await open(engine);
    expect((await call("artist", "export/Album")).text).toBe(
      `albumId,title,artistId,price,cover\n1,First,1,10.00,${btoa("own cover")}\n2,Second,1,20.00,\n`,
    );
    for (const format of ["json", "ndjson", "xml", "table"]) {
      expect((await call("artist", `export/album?format=${format}`)).text).toContain("Second");
    }
    expect((await call("stranger", "export/Album?columns=title")).text).toBe("title\n");
  });

  test("what is hidden cannot be named, filtered on or ordered by", async () => {
    const { call } = await open(engine);
    for (const query of ["columns=note", 'where={"note":{"startsWith":"s"}}', "orderBy=note"]) {
      expect((await call("artist", `export/Album?${query}`)).status).toBe(400);
    }
    expect((await call("artist", "export/Payou")).status).toBe(404);
    const byHiddenParent = await call(
      "artist",
      'export/Track?columns=name&where={"album":{"price":{"gt":"100"}}}',
    );
    expect(byHiddenParent.text).toBe("name\n");
    const [hidden, absent] = [
      await call("artist", "import/Album", "title,note\nx,y"),
      await call("artist", "import/Album", "title,nope\nx,y"),
    ];
    expect(hidden.text.replace(/Did you mean \S+/g, "")).toBe(
      absent.text.replaceAll("nope", "note").replace(/Did you mean \S+/g, ""),
    );
  });

  test("an import gets the presets, and cannot pass a rule", async () => {
    const { call, albums, database } = await open(engine);
    expect((await call("artist", "import/Album", "title,artistId\nTheirs,2")).status).toBe(403);
    expect((await call("artist", "import/Album?mode=upsert", "albumId,title\n3,Taken")).status).toBe(422);
    expect((await call("stranger", "import/Album", "title\nNobody's")).status).toBe(403);
    const tracks = await call("artist", "import/Track", "albumId,name\n1,Own\n3,Foreign");
    expect(JSON.parse(tracks.text).faults).toMatchObject([{ line: 3, code: "FORBIDDEN" }]);
    expect(await database.query("select * from track")).toHaveLength(3);
    expect((await call("artist", "import/Album", "albumId,title\n8,Mine\n9,Also mine")).status).toBe(200);
    expect(await albums()).toEqual([...before, "8,Mine,1", "9,Also mine,1"]);
  });

  test("replace deletes only rows that the role may delete", async () => {
    const { call, albums } = await open(engine);
    await call("artist", "import/Album", "albumId,title\n8,Mine");
    expect((await call("artist", "import/Album?mode=replace", "albumId,title\n1,First")).status).toBe(422);
    const replaced = await call("artist", "import/Album?mode=replace", "albumId,title\n1,First\n2,Second");
    expect(JSON.parse(replaced.text)).toMatchObject({ updated: 2, deleted: 1 });
    expect(await albums()).toEqual(before);
  });
});
