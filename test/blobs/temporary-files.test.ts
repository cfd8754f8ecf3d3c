import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readlinkSync, statSync } from "node:fs";
import { request } from "node:http";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { folderWith } from "../support/command.js";
import { bodyOf, mebibyte, patterned, serveStorage, sha256, storages } from "./storages.js";

let folder: string;
let served;
beforeEach(async () => {
  vi.stubEnv("TMPDIR", (folder = folderWith()));
  served = await serveStorage(storages[0], { limits: { maxTemporaryBytes: 5 * mebibyte } });
});
afterEach(async () => {
  vi.unstubAllEnvs();
  await served.close();
});

/** Only Linux shows a process's files that have no name. */
const onLinux = test.runIf(existsSync("/proc/self/fd"));
const patience = { timeout: 15_000 };

function openFiles() {
  return readdirSync("/proc/self/fd").flatMap((descriptor) => {
    const path = `/proc/self/fd/${descriptor}`;
    try {
      return readlinkSync(path).startsWith(folder) ? [statSync(path)] : [];
    } catch {
      // It was closed since it was listed.
      return [];
    }
  });
}

onLinux("copies are private, make room for each other, and go when the gateway closes", async () => {
  for (let seed = 0; seed < 4; seed++) {
    const bytes = patterned(2 * mebibyte, seed);
    expect(sha256(await bodyOf(await fetch((await served.add(bytes)).url)))).toBe(sha256(bytes));
  }
  await expect.poll(() => openFiles().map(({ mode }) => mode & 0o777), patience).toEqual([0o600, 0o600]);
  expect(readdirSync(folder)).toEqual([]);
  await served.gateway.close();
  await expect.poll(openFiles, patience).toEqual([]);
});

onLinux("an upload in progress keeps its room, and gives it back when it is cut off", async () => {
  const { url, stored } = await served.add("old");
  const upload = request(url, { method: "PUT", agent: false }).on("error", () => undefined);
  upload.write(patterned(4 * mebibyte));
  await expect.poll(() => openFiles()[0]?.size, patience).toBeGreaterThan(2.5 * mebibyte);
  const put = async () => (await fetch(url, { method: "PUT", body: patterned(3 * mebibyte) })).status;
  expect(await put()).toBe(503);
  upload.destroy();
  await expect.poll(openFiles, patience).toEqual([]);
  expect(String(await stored())).toBe("old");
  expect(await put()).toBe(204);
});

test("without a folder for them, an upload says so and reads go on", async () => {
  vi.stubEnv("TMPDIR", `${folder}/missing`);
  const bytes = patterned(2 * mebibyte);
  const { id, url } = await served.add(bytes);
  expect(await (await fetch(url, { method: "PUT", body: bytes })).text()).toContain("set TMPDIR");
  for (const offset of [256, 512, 768])
    expect(await served.gateway.blob(id).read(offset, 4)).toEqual(bytes.subarray(offset, offset + 4));
});

test("a file that is half written when the process exits is removed", () => {
  const program = `
    import { fileBlob } from ${JSON.stringify(new URL("../../dist/blobs/file-blob.js", import.meta.url))};
    await fileBlob("out").replace((async function* () { yield Buffer.from("half"); process.exit(3); })());`;
  const { status } = spawnSync(process.execPath, ["--input-type=module", "--eval", program], { cwd: folder });
  expect([status, readdirSync(folder)]).toEqual([3, []]);
});
