import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterEach, describe, expect, it } from "vitest";
import { arrayModel, defineModel, folderModel } from "../../src/index.js";
import { folderWith, killCommands, runCommand, startServer } from "../support/command.js";
import { engines } from "../support/engines.js";
import { serve } from "../support/gateway.js";
import { serveSources } from "./serve-sources.js";

describe.each(engines)("a source beside $name", (engine) => {
  let served;
  async function beside(config = {}) {
    const rows = [{ id: 1, artist: "Ash" }];
    const script =
      "create table artist (name text primary key); insert into artist values ('Ash'), ('Birch')";
    served = await serve(engine, script, { sources: { gig: arrayModel(rows, { key: ["id"] }) }, ...config });
    return rows;
  }
  afterEach(() => served.close());

  it("is read in the same request as a table, but not written in the same batch", async () => {
    const rows = await beside();
    expect(await served.data(`{ artists { totalCount } gigs { nodes { artist } } }`)).toEqual({
      artists: { totalCount: 2 },
      gigs: { nodes: [{ artist: "Ash" }] },
    });
    const { errors } = await served.request(
      `mutation { applyEdits(edits: [{ createGig: { artist: "x" } }, { createArtist: { name: "x" } }]) { errors { code } } }`,
    );
    expect([errors[0].extensions.code, rows.length]).toEqual(["BAD_INPUT", 1]);
  });

  it("has hooks that read the database, and cannot write to it", async () => {
    async function validateSet({ values, query }) {
      if (values.artist === "Vandal") await query("delete from artist");
      return (await query("select 1 from artist where name = $1", [values.artist])).length > 0
        ? undefined
        : "No such artist";
    }
    const rows = await beside({ models: { Gig: { validateSet } } });
    const create = (artist) =>
      served.request(`mutation { createGig(input: { artist: "${artist}" }) { errors { message } } }`);
    expect((await create("Cedar")).data.createGig.errors).toEqual([{ message: "No such artist" }]);
    await create("Vandal");
    await create("Birch");
    expect(rows.map(({ artist }) => artist)).toEqual(["Ash", "Birch"]);
    expect(await served.database.query("select name from artist")).toHaveLength(2);
  });

  it("stays through a reload of the schema", async () => {
    const rows = await beside();
    const filtered = `{ gigs(where: { id: { gt: 0 } }) { totalCount } }`;
    await served.data(filtered);
    await served.database.exec("create table venue (name text primary key)");
    await expect
      .poll(async () => (await served.request(`{ venues { totalCount } }`)).data, { timeout: 30_000 })
      .toBeDefined();
    await served.data(`mutation { createGig(input: { artist: "Birch" }) { row { id } } }`);
    expect([await served.data(filtered), rows.length]).toEqual([{ gigs: { totalCount: 2 } }, 2]);
  });

  it("tells subscribers of its edits", async () => {
    await beside();
    const changes = await served.gateway.changes("Gig");
    await served.data(`mutation { updateGig(key: { id: 1 }, set: { artist: "Birch" }) { row { id } } }`);
    expect((await changes.next()).value).toMatchObject({ kind: "UPDATED", row: { id: 1, artist: "Birch" } });
    changes.close();
  });
});

describe("export and import", () => {
  it("move rows out of a source and into it, all or nothing", async () => {
    const rows = [
      { id: 1, name: "a" },
      { id: 2, name: "b" },
    ];
    const { gateway } = await serveSources({ part: arrayModel(rows, { key: ["id"] }) });
    const load = (file: string, mode) => gateway.importRows("Part", Buffer.from(file), { mode });
    await expect(load("id,name\n3,c\n1,twin\n", "append")).rejects.toThrow(/Line 3/);
    expect(rows).toHaveLength(2);
    await load("name\nc\nd\n", "append");
    await load("id,name\n2,B\n9,e\n", "upsert");
    expect(rows.map(({ id, name }) => `${id}${name}`)).toEqual(["1a", "2B", "3c", "4d", "9e"]);
    await load("id,name\n9,E\n7,f\n", "replace");
    expect(JSON.parse(await text(gateway.exportRows("Part", { format: "json" })))).toEqual([
      { id: 7, name: "f" },
      { id: 9, name: "E" },
    ]);
  });

  it("take all the rows of a forward-only model, and the contents of a folder", async () => {
    const rows = () => Array.from({ length: 2500 }, (_, id) => ({ id }));
    const { gateway } = await serveSources({
      step: defineModel({ columns: { id: "Int" }, rows }),
      file: folderModel(folderWith({ "a.txt": "alpha" })),
    });
    expect(JSON.parse(await text(gateway.exportRows("Step", { format: "json" })))).toEqual(rows());
    expect(JSON.parse(await text(gateway.exportRows("File", { format: "json" })))).toMatchObject([
      { path: "a.txt", contents: btoa("alpha") },
    ]);
  });
});

describe("the command", () => {
  afterEach(killCommands);
  const csv = "code;price;seen\n007;1,50;yes\n12;2,25;no\n";

  it("serves one file, read-only, and keeps its scratch files private until it ends", async () => {
    const TMPDIR = folderWith();
    const server = await startServer(["serve", "data.csv"], {
      cwd: folderWith({ "data.csv": csv }),
      env: { TMPDIR },
    });
    expect(
      (
        await server.request(
          `{ allData(where: { price: { lt: "2" } }) { nodes { code price seen } } __schema { mutationType { name } } }`,
        )
      ).data,
    ).toEqual({
      allData: { nodes: [{ code: "007", price: "1.50", seen: true }] },
      __schema: { mutationType: null },
    });
    expect((await fetch(new URL("/readyz", server.url))).status).toBe(200);
    const scratch = readdirSync(TMPDIR)
      .filter((name) => name.startsWith("rowgate-"))
      .map((name) => join(TMPDIR, name));
    expect(scratch.map((path) => statSync(path).mode & 0o777)).toEqual([0o700]);
    expect((await server.stop()).status).toBe(0);
    expect(scratch.filter(existsSync)).toEqual([]);
  });

  it("serves a configuration that has only sources", async () => {
    const config = `import { fileModel, folderModel } from "rowgate";
      export default { sources: { prices: fileModel("data.csv"), files: folderModel(".", { writable: true }) } };`;
    const server = await startServer(["serve"], {
      cwd: folderWith({ "data.csv": csv, "rowgate.config.ts": config }),
    });
    expect((await server.request(`{ prices { totalCount } files { totalCount } }`)).data).toEqual({
      prices: { totalCount: 2 },
      files: { totalCount: 2 },
    });
    expect(
      (await server.request(`mutation { createFile(input: { path: "../x" }) { errors { code } } }`)).data,
    ).toEqual({ createFile: { errors: [{ code: "INVALID" }] } });
  });

  it("names a file's fault, and leaves nothing behind", async () => {
    const TMPDIR = folderWith();
    const { status, stderr } = await runCommand(["serve", "a.csv", "--port", "0"], {
      cwd: folderWith({ "a.csv": "a,b\n1,2\n1,2,3\n4,5\n" }),
      env: { TMPDIR },
    });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/a\.csv.*Line 3/s)]);
    expect(readdirSync(TMPDIR)).toEqual([]);
  });
});
