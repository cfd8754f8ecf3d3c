import pino from "pino";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { trustedCaller } from "../../src/backend/caller.js";
import { decodeBlobId } from "../../src/blobs/blob-address.js";
import { cellBlob } from "../../src/blobs/cell-blob.js";
import { execute } from "../../src/gateway/execute.js";
import { openBackend } from "../../src/gateway/open-backend.js";
import { Lifetime } from "../../src/providers/lifetime.js";
import { codesOf, mebibyte, patterned, serveStorage, storages } from "./storages.js";

describe.each(storages.slice(1))("the cost of $name", (storage) => {
  let served;
  let backend;
  let used;
  beforeAll(async () => {
    served = await serveStorage(storage, {}, "create view listed as select id, body from document;");
    const value = storage.value.replace("$2", "$1");
    await served.database.query(
      `with recursive n (id) as (select 101 union all select id + 1 from n where id < 200)
       insert into document (id, body) select id, ${value} from n`,
      [patterned(20_000)],
    );
    const config = { database: served.database.url, limits: { maxResponseBytes: mebibyte } };
    backend = await openBackend(config, pino({ level: "silent" }));
    // Counts what passes to the real database, and changes nothing.
    const { read } = backend.provider;
    const count = (rows) => {
      for (const cell of rows.flat()) used.bytes += cell?.length ?? 0;
      return rows;
    };
    backend.provider.read = (options, work) =>
      read(options, (session) => {
        // On a busy machine, SQLite may start a slow read again.
        used = { statements: 0, streams: 0, bytes: 0 };
        return work({
          rows: async (statement) => (used.statements++, count(await session.rows(statement))),
          stream: (...parameters) => (used.streams++, session.stream(...parameters)),
        });
      });
  });
  afterAll(async () => {
    await backend.close();
    await served.close();
  });
  const run = (query) => execute(backend, { query });

  test("a page of 100 rows takes one statement for lengths, and one more for first bytes", async () => {
    const lengths = await run("{ documents { nodes { body { id url length } } } }");
    expect(lengths.data.documents.nodes.map(({ body }) => body.length)).toEqual(Array(100).fill(20_000));
    expect(used.statements).toBe(1);
    expect(used.bytes).toBeLessThan(2000);
    const starts = await run("{ documents { nodes { body { read(size: 6) } } } }");
    expect(starts.data.documents.nodes).toEqual(Array(100).fill({ body: { read: "AAAAAPDw" } }));
    expect(used).toMatchObject({ statements: 2, streams: 0 });

    const ids = lengths.data.documents.nodes.map(({ body }) => body.id);
    const byId = await run(
      `{ ${ids.map((id, index) => `b${index}: blob(id: "${id}") { read(size: 6) }`).join(" ")} }`,
    );
    expect([Object.values(byId.data), used.statements]).toEqual([Array(100).fill({ read: "AAAAAPDw" }), 2]);
  });

  test("a page that would be too large is refused before its bytes are loaded", async () => {
    expect(codesOf(await run("{ documents { nodes { body { read } } } }"))).toEqual(["LIMIT_EXCEEDED"]);
    expect(used.bytes).toBeLessThan(2000);
    expect(codesOf(await run("{ listeds { nodes { body { read } } } }"))).toEqual(["LIMIT_EXCEEDED"]);
  });

  test("reading on through a large blob does not load it again", async () => {
    const { id } = await served.add(patterned(3 * mebibyte));
    const streams = [];
    for (let part = 1; part <= 6; part++) {
      const { data } = await run(`{ blob(id: "${id}") { read(offset: ${part * 256}, size: 4) } }`);
      expect(Buffer.from(data.blob.read, "base64").readUInt32BE()).toBe(part * 256);
      streams.push(used.streams);
    }
    const seeks = /uncompressed|large object/.test(storage.name);
    expect(streams).toEqual(seeks ? [1, 1, 1, 1, 1, 1] : [1, 1, 0, 0, 0, 0]);
  });

  test("a copy that would use up the time allowed is given up, and the part is still read", async () => {
    const { id } = await served.add(patterned(3 * mebibyte));
    // Less than a third of the limit is left from the start.
    const hurried = { ...backend, limits: { ...backend.limits, timeoutMs: 600_000 } };
    const caller = trustedCaller(hurried, new Lifetime(100_000));
    const blob = cellBlob(() => ({ caller, address: decodeBlobId(caller, "id", id) }));
    for (const offset of [256, 512, 768])
      expect(Buffer.from(await blob.read(offset, 4)).readUInt32BE()).toBe(offset);
    expect(used.streams).toBe(1);
  });
});
