import { once } from "node:events";
import { request } from "node:http";
import { describe, expect, test } from "vitest";
import { engines, sqlite } from "../support/engines.js";
import { lines, site } from "./site.js";

const script = `create table "Stock Item" (id integer primary key, name text, made date); insert into "Stock Item" values (1, 'é', null), (2, 'b', null);`;
const names = `select name from "Stock Item" order by id`;

const post = (address: string, body: BodyInit, headers: Record<string, string> = {}) =>
  fetch(address, {
    method: "POST",
    body,
    headers: { "content-type": "text/csv", ...headers },
    duplex: "half",
  });

/** Sends the start of a file, and leaves the request open. */
async function startUpload(address: string) {
  const upload = request(address, { method: "POST", headers: { "content-type": "text/csv" } });
  upload.on("error", () => undefined);
  await new Promise((resolve) => upload.write("id,name\n3,slow\n", resolve));
  return upload;
}

describe.each(engines)("the routes on $name", (engine) => {
  test("an export is a download, with its options in the query", async () => {
    const { root } = await site(engine, script);
    const response = await fetch(`${root}/export/Stock%20Item`);
    expect(Object.fromEntries(response.headers)).toMatchObject({
      "content-type": "text/csv; charset=utf-8",
      "content-disposition": 'attachment; filename="StockItem.csv"',
      "x-content-type-options": "nosniff",
    });
    expect(await response.text()).toBe("id,name,made\n1,é,\n2,b,\n");
    const query = new URLSearchParams({
      format: "json",
      columns: "id",
      where: '{"id":{"gt":0}}',
      "order-by": "id:desc",
    });
    expect(await (await fetch(`${root}/export/StockItem?${query}`)).json()).toEqual([{ id: 2 }, { id: 1 }]);
  });

  test("an import answers with counts, or with faults as data", async () => {
    const { root, rows } = await site(engine, script);
    const file = "Nr;Name;Made\n2;c;03/04/2024\n3;d;";
    const address = `${root}/import/StockItem?mode=upsert&map=Nr%3Did`;
    const refused = await post(`${address}&dryRun=true`, file);
    expect(refused.status).toBe(422);
    expect(await refused.json()).toMatchObject({
      errors: [{ extensions: { code: "BAD_INPUT" } }],
      faults: [{ line: 2, column: "Made", value: "03/04/2024", option: "dateOrder" }],
    });
    expect(await (await post(`${address}&dry-run&dateOrder=dmy`, file)).json()).toMatchObject({
      dryRun: true,
      created: 1,
      updated: 1,
    });
    expect(await rows(names)).toEqual([["é"], ["b"]]);
    expect((await post(`${address}&dateOrder=dmy`, file)).status).toBe(200);
    expect(await rows(names)).toEqual([["é"], ["c"], ["d"]]);
  });

  test("an upload larger than memory holds goes through a temporary file", async () => {
    const { root } = await site(engine, script);
    const file = `id,name\n${lines(3000, (id) => `${id + 2},${"é".repeat(300)}`)}`;
    expect(await (await post(`${root}/import/StockItem`, file)).json()).toMatchObject({ created: 3000 });
    expect(await (await fetch(`${root}/export/StockItem?columns=id,name&where={"id":{"gt":2}}`)).text()).toBe(
      file,
    );
  });

  test("a slow upload holds up nobody, and one that is cut off changes nothing", async () => {
    const { root, rows } = await site(engine, script);
    const [slow, cut] = [
      await startUpload(`${root}/import/StockItem?mode=upsert`),
      await startUpload(`${root}/import/StockItem?mode=replace`),
    ];
    expect((await post(`${root}/import/StockItem`, "id,name\n3,quick")).status).toBe(200);
    cut.destroy();
    const [response] = await once(slow.end(), "response");
    expect(response.resume().statusCode).toBe(200);
    expect(await rows(names)).toEqual([["é"], ["b"], ["slow"]]);
  });
});

describe("the guards", () => {
  const file = "id\n9";

  test.each<[string, string, Record<string, string>, number]>([
    ["a plain-text form", "", { "content-type": "text/plain" }, 415],
    ["an encoded form", "", { "content-type": "application/x-www-form-urlencoded" }, 415],
    ["a multipart form", "", { "content-type": "Multipart/Form-Data; boundary=x" }, 415],
    ["a compressed body", "", { "content-encoding": "gzip" }, 415],
    ["another origin", "", { origin: "https://other.example" }, 403],
    ["a path", "?file=rows.csv", {}, 400],
    ["a misspelt option", "?dryrun=true", {}, 400],
    ["a doubtful flag", "?dryRun=perhaps", {}, 400],
    ["a repeated option", "?mode=append&mode=replace", {}, 400],
    ["an unknown encoding", "?encoding=klingon", {}, 422],
  ])("an import with %s is refused", async (_name, query, headers, status) => {
    const { root, rows } = await site(sqlite, script);
    expect((await post(`${root}/import/StockItem${query}`, file, headers)).status).toBe(status);
    expect(await rows(names)).toHaveLength(2);
  });

  test("wrong exports and methods", async () => {
    const { root } = await site(sqlite, script);
    const paths = [
      "export/Nothing",
      "export/%E0",
      "export/StockItem?output=x.csv",
      "export/StockItem?where={",
      "import/StockItem",
    ];
    const statuses = await Promise.all(paths.map(async (path) => (await fetch(`${root}/${path}`)).status));
    expect(statuses).toEqual([404, 400, 400, 400, 405]);
  });

  test("maxUploadBytes holds with or without a declared length", async () => {
    const { root, rows } = await site(sqlite, script, { limits: { maxUploadBytes: 100 } });
    const long = `id\n${lines(100, (id) => String(id + 2))}`;
    for (const body of [long, new Blob([long]).stream()]) {
      const response = await post(`${root}/import/StockItem`, body);
      expect([response.status, await response.text()]).toEqual([
        413,
        expect.stringContaining("maxUploadBytes"),
      ]);
    }
    expect(await rows(names)).toHaveLength(2);
  });

  test("a read-only server only exports, and one with trusted documents does neither", async () => {
    const statuses = async (config: object) => {
      const { root } = await site(sqlite, script, config);
      return [
        (await fetch(`${root}/export/StockItem`)).status,
        (await post(`${root}/import/StockItem`, file)).status,
      ];
    };
    expect(await statuses({ readOnly: true })).toEqual([200, 403]);
    expect(await statuses({ trustedDocuments: { one: "{ __typename }" } })).toEqual([403, 403]);
  });

  test("an export that fails late is cut off, and never looks whole", async () => {
    const { root, load, database } = await site(sqlite, script, { sqlite: { journalMode: "wal" } });
    await load("StockItem", `id,name\n${lines(20_000, (id) => `${id + 2},${"x".repeat(100)}`)}`);
    await database.exec(`update "Stock Item" set made = 'soon' where id = 20000`);
    await expect(fetch(`${root}/export/StockItem`).then((response) => response.text())).rejects.toThrow();
  });
});
