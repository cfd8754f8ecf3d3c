import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { mebibyte, patterned, png, serveStorage, sha256, storages } from "./storages.js";

test("the manual's example reads a blob in chunks, with only what a browser has", async () => {
  const manual = readFileSync(new URL("../../docs/blobs.md", import.meta.url), "utf8");
  const [, example] = /```js\n(async function readInChunks.*?)```/s.exec(manual);
  const readInChunks = runInNewContext(`(${example})`, { fetch, atob, Blob, crypto, Uint8Array });
  const served = await serveStorage(storages[0]);
  const bytes = Buffer.concat([png, patterned(1.25 * mebibyte - png.length)]);
  const progress = [];
  const blob = await readInChunks(served.url, (await served.add(bytes)).id, (share) => progress.push(share));
  expect([blob.type, sha256(Buffer.from(await blob.arrayBuffer())), progress]).toEqual([
    "image/png",
    sha256(bytes),
    [0.8, 1],
  ]);
  await served.close();
});
