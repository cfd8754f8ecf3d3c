import { chmod, readdir, readFile, stat, symlink, writeFile } from "node:fs/promises";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { fileBlob } from "../../src/index.js";
import { folderWith } from "../support/command.js";
import { mebibyte, patterned, serveStorage, sha256, storages } from "./storages.js";

async function openFiles() {
  return Promise.resolve({
    async make(bytes) {
      const path = join(folderWith(), "blob");
      await writeFile(path, bytes);
      const overwrite = (next) => writeFile(path, next);
      return { blob: fileBlob(path), stored: () => readFile(path), overwrite };
    },
    close: () => undefined,
  });
}

async function openCells(storage) {
  const served = await serveStorage(storage);
  return {
    async make(bytes) {
      const row = await served.add(bytes);
      return {
        ...row,
        blob: served.gateway.blob({ model: "Document", field: "body", key: { id: row.key } }),
      };
    },
    close: () => served.close(),
  };
}

const kinds = [
  ...storages.map((storage) => ({ name: storage.name, open: () => openCells(storage) })),
  { name: "a file", open: openFiles },
];

const text = (bytes: Uint8Array) => Buffer.from(bytes).toString();

function written(old: Buffer, offset: number, data: Uint8Array) {
  const next = Buffer.alloc(Math.max(old.length, offset + data.length));
  next.set(old);
  next.set(data, offset);
  return next;
}

describe.each(kinds)("BlobOp over $name", ({ open }) => {
  let kind;
  beforeAll(async () => (kind = await open()) && undefined);
  afterAll(() => kind.close());

  test("reads at most the size, fewer at the end and nothing past it", async () => {
    const { blob } = await kind.make("0123456789");
    expect(await blob.length()).toBe(10);
    const reads = [[], [3], [3, 4], [8, 100], [10, 1], [2 ** 50], [2, 0]].map((range) => blob.read(...range));
    expect((await Promise.all(reads)).map(text)).toEqual(["0123456789", "3456789", "3456", "89", "", "", ""]);
  });

  test("grows an empty blob, fills a gap with zeros, and truncates only by replace", async () => {
    const { blob, stored } = await kind.make("");
    expect([await blob.length(), text(await blob.read())]).toEqual([0, ""]);
    await blob.write(2, Buffer.from("abc"));
    await blob.write(0, Buffer.from("x"));
    expect(text(await stored())).toBe("x\0abc");
    await blob.replace(Buffer.from("y"));
    expect(text(await stored())).toBe("y");
    await blob.replace(new Uint8Array());
    expect(await stored()).toHaveLength(0);
  });

  test("agrees with a buffer after any writes", async () => {
    const step = fc.record({
      offset: fc.option(fc.nat(5000)),
      data: fc.uint8Array({ maxLength: 3000, size: "max" }),
    });
    const property = fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 5 }), async (steps) => {
      const { blob, stored } = await kind.make("");
      let expected = Buffer.alloc(0);
      for (const { offset, data } of steps) {
        await (offset === null ? blob.replace(data) : blob.write(offset, data));
        expected = offset === null ? Buffer.from(data) : written(expected, offset, data);
      }
      expect([sha256(await stored()), sha256(await blob.read())]).toEqual([
        sha256(expected),
        sha256(expected),
      ]);
    });
    await fc.assert(property, { seed: 6, numRuns: 6 });
  });

  test("writes and replaces values that are sent in pieces", async () => {
    const { blob, stored } = await kind.make("head");
    const large = patterned(9 * mebibyte + 5);
    await blob.write(7, large);
    expect(sha256(await stored())).toBe(sha256(written(Buffer.from("head"), 7, large)));
    await blob.replace(large);
    await blob.write(18 * mebibyte, new Uint8Array());
    expect([await blob.length(), sha256(await blob.read(9 * mebibyte, 9))]).toEqual([
      18 * mebibyte,
      sha256(Buffer.concat([large.subarray(-5), Buffer.alloc(4)])),
    ]);
  });

  test("reads on through a large value, and then sees what another program wrote", async () => {
    const [first, second] = [patterned(3 * mebibyte + 1), patterned(3 * mebibyte + 1, 1)];
    const { blob, overwrite } = await kind.make(first);
    const readAll = async () => {
      const pieces = [];
      for (let offset = 0; offset < first.length; offset += 700_001)
        pieces.push(await blob.read(offset, 700_001));
      return sha256(Buffer.concat(pieces));
    };
    expect(await readAll()).toBe(sha256(first));
    await overwrite(second);
    expect(await readAll()).toBe(sha256(second));
    await blob.write(0, first);
    expect(await readAll()).toBe(sha256(first));
  });

  test("copies to and from a file, and from itself", async () => {
    const bytes = patterned(2 * mebibyte + 3);
    const [source, target] = [await kind.make(bytes), await kind.make("old")];
    const file = fileBlob(join(folderWith(), "copy"));
    await file.copyFrom(source.blob);
    await target.blob.copyFrom(file);
    await source.blob.copyFrom(source.blob);
    expect([sha256(await target.stored()), sha256(await source.stored())]).toEqual([
      sha256(bytes),
      sha256(bytes),
    ]);
  });

  test("keeps the old value whole when the new one fails part way", async () => {
    const { blob, stored } = await kind.make("old");
    async function* failing() {
      yield await Promise.resolve(patterned(2 * mebibyte));
      throw new Error("cut off");
    }
    await expect(blob.replace(failing())).rejects.toThrow("cut off");
    expect(text(await stored())).toBe("old");
  });

  test("refuses an offset or a size that is not a count", async () => {
    const { blob } = await kind.make("old");
    await expect(blob.read(-1)).rejects.toThrow(/offset.*not negative/);
    await expect(blob.read(0, 1.5)).rejects.toThrow(/size/);
    await expect(blob.write(-1, Buffer.from("x"))).rejects.toMatchObject({ code: "BAD_INPUT" });
  });
});

describe("a file", () => {
  test("keeps its mode and its links when it is replaced, and leaves nothing beside it", async () => {
    const folder = folderWith({ real: "old" });
    await chmod(join(folder, "real"), 0o640);
    await symlink("real", join(folder, "link"));
    await fileBlob(join(folder, "link")).replace(Buffer.from("new"));
    expect(await readFile(join(folder, "real"), "utf8")).toBe("new");
    expect((await stat(join(folder, "real"))).mode & 0o777).toBe(0o640);
    expect(await readdir(folder)).toEqual(["link", "real"]);
  });

  test("is never read as a mix of two versions", async () => {
    const path = join(folderWith({ blob: patterned(mebibyte) }), "blob");
    const chunks = fileBlob(path).chunks()[Symbol.asyncIterator]();
    await chunks.next();
    await writeFile(path, patterned(mebibyte + 1, 1));
    await expect(chunks.next()).rejects.toThrow("changed while it was being read");
  });

  test("that is missing is named", async () => {
    await expect(fileBlob(join(folderWith(), "none")).read()).rejects.toThrow(/There is no file ".*none"/);
  });
});
