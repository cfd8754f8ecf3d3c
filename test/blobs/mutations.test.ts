import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { postgres, sqlite } from "../support/engines.js";
import { serve } from "../support/gateway.js";
import { base64, codesOf, mebibyte, patterned, png, serveStorage, sha256, storages } from "./storages.js";

const payload = "{ blob { id length sha256 } errors { code fields } }";

describe.each(storages)("writes to $name", (storage) => {
  let served;
  let seen;
  beforeAll(async () => {
    const Document = {
      columns: { body: { validate: ({ mimeType }) => (mimeType === "text/html" ? "No pages" : undefined) } },
      validateSet: ({ values, previous, changed }) => void seen.push([previous.body, values.body, changed]),
    };
    served = await serveStorage(storage, { models: { Document }, limits: { maxUploadBytes: 5 * mebibyte } });
  });
  beforeEach(() => void (seen = []));
  afterAll(() => served.close());
  const run = (call: string) => served.request(`mutation { result: ${call} ${payload} }`);
  const resultOf = async (call: string) => (await run(call)).data.result;
  const saved = (id, bytes) => ({ blob: { id, length: bytes.length, sha256: sha256(bytes) }, errors: [] });
  const refused = (code, fields = []) => ({ blob: null, errors: [{ code, fields }] });

  test("go at an offset, or replace the whole, and keep the id", async () => {
    const { id, stored } = await served.add("abcdef");
    expect(await resultOf(`writeBlob(id: "${id}", offset: 2, data: "${base64("XY")}")`)).toEqual(
      saved(id, "abXYef"),
    );
    expect(await resultOf(`writeBlob(id: "${id}", offset: 8, data: "${base64("Z")}")`)).toEqual(
      saved(id, "abXYef\0\0Z"),
    );
    expect(await resultOf(`replaceBlob(id: "${id}", data: "${base64("q")}")`)).toEqual(saved(id, "q"));
    expect(await resultOf(`replaceBlob(id: "${id}", data: "", dryRun: true)`)).toEqual(saved(id, ""));
    expect(String(await stored())).toBe("q");
  });

  test("copy from another blob, or from the same one", async () => {
    const bytes = patterned(2 * mebibyte);
    const [source, target] = [await served.add(bytes), await served.add("old")];
    expect(await resultOf(`replaceBlob(id: "${target.id}", from: "${source.id}")`)).toEqual(
      saved(target.id, bytes),
    );
    const shifted = Buffer.concat([bytes.subarray(0, 5), bytes]);
    expect(await resultOf(`writeBlob(id: "${target.id}", offset: 5, from: "${target.id}")`)).toEqual(
      saved(target.id, shifted),
    );
    expect([sha256(await source.stored()), sha256(await target.stored())]).toEqual([
      sha256(bytes),
      sha256(shifted),
    ]);
  });

  test("that overlap all land", async () => {
    const { id, stored } = await served.add("");
    const letters = ["a", "b", "c", "d", "e", "f"];
    await Promise.all(
      letters.map((letter, offset) =>
        run(`writeBlob(id: "${id}", offset: ${offset}, data: "${base64(letter)}")`),
      ),
    );
    expect(String(await stored())).toBe("abcdef");
  });

  test("show hooks the length and the type that the blob will have", async () => {
    const { id, url, stored } = await served.add("plain");
    await run(`writeBlob(id: "${id}", offset: 0, data: "${base64(png)}")`);
    await run(`writeBlob(id: "${id}", offset: 5000, data: "${base64("end")}")`);
    await fetch(url, { method: "PUT", body: "<htmx>" });
    const picture = { length: png.length, mimeType: "image/png" };
    expect(seen).toEqual([
      [{ length: 5, mimeType: "text/plain" }, picture, ["body"]],
      [picture, { length: 5003, mimeType: "image/png" }, ["body"]],
      [{ length: 5003, mimeType: "image/png" }, { length: 6, mimeType: "text/plain" }, ["body"]],
    ]);
    expect(await resultOf(`writeBlob(id: "${id}", offset: 4, data: "${base64("l")}")`)).toEqual(
      refused("INVALID", ["body"]),
    );
    expect((await fetch(url, { method: "PUT", body: "<html>" })).status).toBe(422);
    expect(String(await stored())).toBe("<htmx>");
  });

  test("are all or nothing inside applyEdits, and see earlier edits", async () => {
    const [first, second, gone] = [await served.add("one"), await served.add("two"), await served.add("")];
    await gone.remove();
    const edits = [
      { writeBlob: { id: first.id, offset: 3, data: base64("!") } },
      { replaceBlob: { id: second.id, from: first.id } },
      { updateDocument: { key: { id: second.key }, set: { title: "Copy" } } },
    ];
    const apply = async (list) =>
      (
        await served.data(
          "mutation ($list: [Edit!]!) { applyEdits(edits: $list) { rows { ... on Document { title body { text } } } errors { code edit } } }",
          { list },
        )
      ).applyEdits;
    expect(await apply([...edits, { replaceBlob: { id: gone.id, data: "" } }])).toEqual({
      rows: [],
      errors: [{ code: "NOT_FOUND", edit: 3 }],
    });
    expect([String(await first.stored()), String(await second.stored())]).toEqual(["one", "two"]);
    expect((await apply(edits)).rows).toEqual(
      [null, "Copy", "Copy"].map((title) => ({ title, body: { text: "one!" } })),
    );
  });

  test("refuse bad input, and change nothing", async () => {
    const [{ id, stored }, gone, empty] = [
      await served.add("old"),
      await served.add(""),
      await served.add(""),
    ];
    await gone.remove();
    await served.database.exec(`update document set body = null where id = ${empty.key}`);
    const errorOf = async (call) => (await run(call)).errors[0].message;
    expect(await errorOf(`writeBlob(id: "${id}", offset: -1, data: "")`)).toMatch(/offset.*not negative/);
    expect(await errorOf(`replaceBlob(id: "${id}", data: "not base64!")`)).toContain("base64");
    expect(await errorOf(`replaceBlob(id: "${id}")`)).toContain("exactly one of data and from");
    expect(await errorOf(`replaceBlob(id: "${id}", data: "", from: "${id}")`)).toContain(
      "exactly one of data and from",
    );
    expect(await errorOf('replaceBlob(id: "forged", data: "")')).toContain(
      "In id: expected the unchanged id",
    );
    expect(await errorOf(`replaceBlob(id: "${id}", from: "forged")`)).toContain(
      "In from: expected the unchanged id",
    );
    expect(await errorOf(`writeBlob(id: "${id}", offset: ${5 * mebibyte}, data: "AA==")`)).toContain(
      "maxUploadBytes",
    );
    expect(codesOf(await run(`writeBlob(id: "${id}", offset: ${5 * mebibyte}, from: "${id}")`))).toEqual([
      "LIMIT_EXCEEDED",
    ]);
    expect(await resultOf(`replaceBlob(id: "${gone.id}", data: "")`)).toEqual(refused("NOT_FOUND"));
    expect(await resultOf(`replaceBlob(id: "${id}", from: "${gone.id}")`)).toEqual(
      refused("NOT_FOUND", ["from"]),
    );
    expect(await resultOf(`writeBlob(id: "${empty.id}", offset: 0, data: "")`)).toEqual(
      refused("NOT_FOUND", ["body"]),
    );
    expect(await served.data(`{ blob(id: "${empty.id}") { length } }`)).toEqual({ blob: null });
    expect(String(await stored())).toBe("old");
  });
});

describe.each([sqlite, postgres])("on $name", (engine) => {
  async function withBlob(script: string, config, check) {
    const served = await serve(engine, script, config);
    try {
      const { notes } = await served.data("{ notes { nodes { body { id } } } }");
      const write = async (offset, bytes) =>
        (
          await served.data(`mutation { writeBlob(id: "${notes.nodes[0].body.id}", offset: ${offset}, data: "${base64(bytes)}") {
            blob { read } errors { code } } }`)
        ).writeBlob;
      await check(write, served);
    } finally {
      await served.close();
    }
  }

  test("a check of the table refuses a write, and a key may have several fields", () =>
    withBlob(
      `create table note (book text, page bigint, body bytea check (length(body) < 5), primary key (book, page));
       insert into note values ('a/b ü', 9007199254740993, 'abc'), ('a/b ü', 9007199254740994, 'xyz')`,
      {},
      async (write) => {
        expect(await write(3, "d")).toEqual({ blob: { read: base64("abcd") }, errors: [] });
        expect(await write(4, "e")).toEqual({ blob: null, errors: [{ code: "CHECK" }] });
      },
    ));

  test("a text column that is configured as a Blob is written by bytes", () =>
    withBlob(
      "create table note (id integer primary key, body text); insert into note values (1, 'süß')",
      { models: { Note: { columns: { body: { type: "Blob" } } } } },
      async (write) => {
        expect((await write(1, "ö")).blob.read).toBe(base64("söß"));
      },
    ));

  test("a read-only server has no way to write a blob", async () => {
    const served = await serveStorage(
      storages.find((storage) => storage.engine === engine),
      { readOnly: true },
    );
    const { url, stored } = await served.add("old");
    expect(served.gateway.schema.getMutationType()).toBeFalsy();
    expect((await fetch(url, { method: "PUT", body: "new" })).status).toBe(403);
    expect(String(await stored())).toBe("old");
    await served.close();
  });
});

test("a UTF-16 SQLite database keeps every byte", async () => {
  const served = await serveStorage({
    ...storages[0],
    script: `pragma encoding = 'UTF-16'; ${storages[0].script}`,
  });
  const { id, stored } = await served.add(Buffer.from([0, 0xd8, 1]));
  await served.gateway.blob(id).write(4, Buffer.from([0xff]));
  expect([...(await stored())]).toEqual([0, 0xd8, 1, 0, 0xff]);
  await served.close();
});
