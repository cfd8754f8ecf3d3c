import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { uniqueName } from "../support/engines.js";
import { serveDatabase } from "../support/gateway.js";
import { base64, bodyOf, mebibyte, patterned, serveStorage, sha256, storages } from "./storages.js";

const [, , compressed, , largeObject] = storages;

describe("a large object", () => {
  let served;
  beforeAll(async () => {
    served = await serveStorage(
      largeObject,
      {},
      "create table archive (id integer primary key, bodies oid[]);",
    );
  });
  beforeEach(() =>
    served.database.exec("truncate document, archive; select lo_unlink(oid) from pg_largeobject_metadata"),
  );
  afterAll(() => served.close());
  const objects = async () =>
    (await served.database.query("select lo_get(oid) as bytes from pg_largeobject_metadata order by 1")).map(
      ({ bytes }) => String(bytes),
    );
  const mutate = (call) => served.data(`mutation { ${call} { __typename } }`);
  const write = (id, rest = "") =>
    mutate(`writeBlob(id: "${id}", offset: 0, data: "${base64("X")}" ${rest})`);

  test("is created with its row, written in place, and unlinked when replaced or deleted", async () => {
    const { createDocument } = await served.data(
      `mutation { createDocument(input: { id: 900, body: "${base64("made")}" }) { row { body { id } } } }`,
    );
    const { id } = createDocument.row.body;
    const number = () => served.database.query("select body from document");
    const before = await number();
    await write(id);
    expect([await objects(), await number()]).toEqual([["Xade"], before]);
    await mutate(`replaceBlob(id: "${id}", data: "${base64("new")}")`);
    await write(id, "dryRun: true");
    expect(await objects()).toEqual(["new"]);
    await mutate("deleteDocument(key: { id: 900 })");
    expect(await objects()).toEqual([]);
  });

  test.each([
    ["another row", "insert into document select 900, null, body from document"],
    ["an array in another table", "insert into archive select 1, array[body] from document"],
  ])("that %s also holds is copied before a write, and kept after a replace", async (_holder, share) => {
    const { id, stored } = await served.add("shared");
    await served.database.exec(share);
    await mutate(`replaceBlob(id: "${id}", data: "", dryRun: true)`);
    await write(id);
    expect([String(await stored()), await objects()]).toEqual(["Xhared", ["Xhared", "shared"]]);
    await served.database.exec("truncate archive; delete from document where id = 900");
    await served.database.exec(share);
    await mutate(`replaceBlob(id: "${id}", data: "${base64("new")}")`);
    expect(await objects()).toEqual(["Xhared", "new", "shared"]);
  });

  test("that is missing reads as NULL, and can be replaced", async () => {
    const { id, url, stored } = await served.add("lost");
    await served.database.exec("select lo_unlink(body) from document");
    expect([await served.data(`{ blob(id: "${id}") { text } }`), (await fetch(url)).status]).toEqual([
      { blob: null },
      404,
    ]);
    await fetch(url, { method: "PUT", body: "found" });
    expect(String(await stored())).toBe("found");
  });
});

test("a large upload into bytea leaves no large object behind", async () => {
  const served = await serveStorage(compressed);
  const { url } = await served.add("");
  expect((await fetch(url, { method: "PUT", body: patterned(9 * mebibyte) })).status).toBe(204);
  expect(await served.database.query("select oid from pg_largeobject_metadata")).toEqual([]);
  await served.close();
});

describe.each([compressed, largeObject])("$name under a user with few grants", (storage) => {
  test("is served, and other programs' writes are seen", async () => {
    const role = uniqueName();
    const owner = await serveStorage(
      storage,
      {},
      `create role ${role} login password 'test';
      grant select (id, body), update (body) on document to ${role};
      create table unseen (body oid);`,
    );
    const bytes = patterned(2 * mebibyte);
    const row = await owner.add(bytes);
    if (storage === largeObject) {
      const [{ body }] = await owner.database.query("select body from document");
      await owner.database.exec(
        `alter large object ${body} owner to ${role}; insert into unseen values (${body})`,
      );
    }
    const served = await serveDatabase({
      url: Object.assign(new URL(owner.database.url), { username: role, password: "test" }).href,
    });
    const download = async () => sha256(await bodyOf(await fetch(new URL(`/blobs/${row.id}`, served.url))));
    expect(await download()).toBe(sha256(bytes));
    const next = patterned(bytes.length, 1);
    await row.overwrite(next);
    expect(await download()).toBe(sha256(next));

    await served.gateway.blob(row.id).write(0, bytes);
    expect(await download()).toBe(sha256(bytes));
    // The user cannot see who else holds the object, so it is neither changed nor unlinked.
    const others = await owner.database.query("select lo_get(body) as bytes from unseen");
    expect(others.map((other) => sha256(other.bytes))).toEqual(storage === largeObject ? [sha256(next)] : []);
    await served.close();
    await owner.close();
  });
});
