import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { base64, codesOf, mebibyte, patterned, png, serveStorage, sha256, storages } from "./storages.js";

const contents = "length read(offset: 1, size: 3) text mimeType sha256";
const contentsOf = (text: string) => ({
  length: Buffer.byteLength(text),
  read: base64(Buffer.from(text).subarray(1, 4)),
  text,
  mimeType: text === "" ? "application/octet-stream" : "text/plain",
  sha256: sha256(text),
});

const more = `
  create view listed as select id, body from document;
  create table page (id integer primary key, document_id integer references document);
  create table scrap (body bytea);
  insert into scrap values ('same'), ('same'), ('other');`;

describe.each(storages)("the fields of $name", (storage) => {
  let served;
  beforeAll(async () => {
    const queries = { found: { sql: "select id, body from document where id = ##id::int" } };
    served = await serveStorage(storage, { limits: { maxBlobReadBytes: mebibyte }, queries }, more);
  });
  afterAll(() => served.close());
  const byId = (id: string, fields: string) =>
    served.request(`query ($id: ID!) { blob(id: $id) { ${fields} } }`, { id });

  test.each(["\uFEFFGrüße", ""])("give %j through its row, its id and gateway.execute", async (text) => {
    const { key, id, url } = await served.add(text);
    const query = `{ document(id: ${key}) { body { id url ${contents} } } }`;
    expect((await served.data(query)).document.body).toEqual({ id, url, ...contentsOf(text) });
    expect((await byId(id, `id url ${contents}`)).data.blob).toEqual({ id, url, ...contentsOf(text) });
    expect((await served.gateway.execute(query)).data.document.body).toEqual({
      id,
      url: `/blobs/${id}`,
      ...contentsOf(text),
    });
  });

  test("are read through joins and nested pages, and are null for a NULL cell", async () => {
    const { key } = await served.add("parent");
    await served.database.exec(`insert into document (id) values (900);
      insert into page values (1, ${key}), (2, ${key}), (3, null), (4, 900)`);
    const { pages } = await served.data(
      "{ pages { nodes { document { body { text } pages(first: 1) { nodes { document { body { sha256 } } } } } } } }",
    );
    const documentOf = (body, nested) => ({
      document: { body, pages: { nodes: [{ document: { body: nested } }] } },
    });
    const parent = documentOf({ text: "parent" }, { sha256: sha256("parent") });
    expect(pages.nodes).toEqual([parent, parent, { document: null }, documentOf(null, null)]);
  });

  test("answer without a key, except for id and url", async () => {
    const { key } = await served.add("in a view");
    const view = `listeds(where: { id: { eq: ${key} } })`;
    const data = await served.data(`{
      view: ${view} { nodes { body { ${contents} } } }
      query: found(params: { id: ${key} }) { nodes { body { ${contents} } } }
      scraps { nodes { body { ${contents} } } }
    }`);
    expect([data.view.nodes, data.query.nodes]).toEqual(Array(2).fill([{ body: contentsOf("in a view") }]));
    expect(data.scraps.nodes).toEqual(["same", "same", "other"].map((text) => ({ body: contentsOf(text) })));
    for (const field of ["id", "url"]) {
      const { errors } = await served.request(`{ ${view} { nodes { body { ${field} } } } }`);
      expect(errors[0].message).toContain(`has no ${field}, as Listed has no key`);
    }
  });

  test("read a large value in chunks, and refuse it in one", async () => {
    const bytes = Buffer.concat([png, patterned(3 * mebibyte)]);
    const { id, key, overwrite } = await served.add(bytes);
    const readAll = async () => {
      const pieces = [];
      for (let offset = 0; offset < bytes.length; offset += mebibyte) {
        const { data } = await byId(id, `read(offset: ${offset}, size: ${mebibyte})`);
        pieces.push(Buffer.from(data.blob.read, "base64"));
      }
      return sha256(Buffer.concat(pieces));
    };
    expect(await readAll()).toBe(sha256(bytes));
    expect((await byId(id, `mimeType sha256 read(offset: ${bytes.length - 2})`)).data.blob).toEqual({
      mimeType: "image/png",
      sha256: sha256(bytes),
      read: base64(bytes.subarray(-2)),
    });
    for (const field of ["read", "text", `read(size: ${mebibyte + 1})`]) {
      const result = await served.request(`{ document(id: ${key}) { id body { ${field} } } }`);
      expect(result.data).toEqual({ document: { id: key, body: null } });
      expect(result.errors[0].message).toMatch(/read it in parts.*maxBlobReadBytes is 1048576/);
    }
    const next = patterned(bytes.length, 1);
    await overwrite(next);
    expect([await readAll(), (await byId(id, "sha256")).data.blob.sha256]).toEqual([
      sha256(next),
      sha256(next),
    ]);
  });

  test("show a returned row as its own transaction stored it", async () => {
    const { key, stored } = await served.add("old");
    const update = (text, dryRun) =>
      `updateDocument(key: { id: ${key} }, set: { body: "${base64(text)}" }, dryRun: ${dryRun}) { row { body { ${contents} } } }`;
    const data = await served.data(`mutation {
      first: ${update("first", false)} second: ${update("second", false)} dry: ${update("dry", true)}
      created: createDocument(input: { id: 901, body: "${base64("made")}" }, dryRun: true) { row { body { ${contents} } } }
    }`);
    expect(Object.values(data).map(({ row }) => row.body)).toEqual(
      ["first", "second", "dry", "made"].map(contentsOf),
    );
    expect(String(await stored())).toBe("second");
  });

  test("refuse bad input, each with its cause", async () => {
    const { id, remove } = await served.add(Buffer.from([0xff, 0xfe]));
    expect(codesOf(await byId(id, "read(offset: -1)"))).toEqual(["BAD_INPUT"]);
    expect(codesOf(await byId(id, "read(size: -1)"))).toEqual(["BAD_INPUT"]);
    expect((await byId(id, "text")).errors[0]).toMatchObject({
      message: expect.stringContaining("not UTF-8"),
      extensions: { code: "BAD_STORED_VALUE" },
    });
    for (const forged of ["", "nonsense", id.slice(0, -3), id.replace("b1", "b2"), id.split(".")[2]]) {
      expect((await byId(forged, "length")).errors[0].message).toBe(
        "In id: expected the unchanged id of a blob.",
      );
    }
    expect(codesOf(await byId(id.replace("body", "title"), "length"))).toEqual(["NOT_FOUND"]);
    await remove();
    const gone = await byId(id, "length");
    expect([gone.data, codesOf(gone)]).toEqual([{ blob: null }, ["NOT_FOUND"]]);
  });
});
