import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { folderModel } from "../../src/index.js";
import { folderWith } from "../support/command.js";
import { serveSources, walk } from "./serve-sources.js";

/** A served folder, with links in it to a private one. */
async function site(options = {}, config = {}) {
  const outside = folderWith({ "b.txt": "private" });
  const root = folderWith({ "a.txt": "alpha", "sub.txt": "", sub0: "", ".env": "private" });
  mkdirSync(join(root, "sub"));
  writeFileSync(join(root, "sub/b.txt"), "bravo");
  symlinkSync(outside, join(root, "door"));
  symlinkSync(join(outside, "b.txt"), join(root, "link.txt"));
  const served = await serveSources({ file: folderModel(root, options) }, config);
  const contentsOf = async (path) =>
    (await served.data(`query($path: String!) { file(path: $path) { contents { id url text } } }`, { path }))
      .file?.contents;
  const get = (blob, init?) => fetch(new URL(blob.url, served.url), init);
  return { ...served, root, outside, contentsOf, get };
}

function tree(root: string) {
  const entries = readdirSync(root, { withFileTypes: true });
  return Object.fromEntries(
    entries.map((entry) => {
      const path = join(root, entry.name);
      return [
        entry.name,
        entry.isDirectory() ? tree(path) : entry.isFile() ? readFileSync(path, "utf8") : "link",
      ];
    }),
  );
}

const paths = ["a.txt", "sub.txt", "sub/b.txt", "sub0"];

describe("reading a folder", () => {
  it("lists its files in the order of their paths, as they are now", async () => {
    const served = await site();
    for (const backward of [false, true])
      expect(await walk(served, "files", "path", 1, "", backward)).toEqual(paths);
    writeFileSync(join(served.root, "sub/b.txt"), "longer");
    const { files } = await served.data(
      `{ files(where: { size: { gt: 5 } }) { nodes { folder name size modified contents { length text } } } }`,
    );
    expect(files.nodes).toMatchObject([
      { folder: "sub", name: "b.txt", size: "6", contents: { length: 6, text: "longer" } },
    ]);
    expect(
      Math.abs(Date.parse(files.nodes[0].modified) - statSync(join(served.root, "sub/b.txt")).mtimeMs),
    ).toBeLessThan(1);
    expect((await served.data(`{ dataModel(name: "File") { access } }`)).dataModel.access).toEqual([
      "CURSOR_FORWARD",
    ]);
  });

  it("shows hidden files only when asked", async () => {
    expect(await walk(await site({ hidden: true }), "files", "path", 9)).toEqual([".env", ...paths]);
  });

  it("serves ranges of a file that is too large to load", async () => {
    const served = await site();
    const length = 2 ** 33;
    truncateSync(join(served.root, "a.txt"), length);
    const { files } = await served.data(
      `{ files(first: 1) { nodes { contents { url length mimeType read(offset: 1, size: 3) } } } }`,
    );
    const [{ contents }] = files.nodes;
    expect([contents.length, atob(contents.read)]).toEqual([length, "lph"]);
    const response = await served.get(contents, { headers: { range: "bytes=-2" } });
    expect([response.status, response.headers.get("content-range"), await response.text()]).toEqual([
      206,
      `bytes ${length - 2}-${length - 1}/${length}`,
      "\0\0",
    ]);
  });
});

describe("a folder is never left", () => {
  const waysOut = (outside: string) => [
    `../${outside.split("/").at(-1)}/b.txt`,
    `sub/../../${outside.split("/").at(-1)}/b.txt`,
    join(outside, "b.txt"),
    ...[
      "door/b.txt",
      "door/new/c.txt",
      "link.txt",
      ".env",
      "sub//b.txt",
      "./a.txt",
      "a.txt\0",
      "a.txt/c",
      "sub",
      "",
      "x".repeat(300),
    ],
  ];

  it("by a path that is read, created or moved to", async () => {
    const { data, root, outside, contentsOf } = await site({ writable: true });
    const before = [tree(root), tree(outside)];
    for (const path of waysOut(outside)) {
      expect(await contentsOf(path), path).toBeUndefined();
      const result = await data(
        `mutation($path: String!) {
          createFile(input: { path: $path }) { errors { code fields } }
          tried: createFile(input: { path: $path }, dryRun: true) { errors { code fields } }
          updateFile(key: { path: "a.txt" }, set: { path: $path }) { errors { code fields } }
          deleteFile(key: { path: $path }) { errors { code } } }`,
        { path },
      );
      const invalid = { errors: [{ code: "INVALID", fields: ["path"] }] };
      expect(result, path).toEqual({
        createFile: invalid,
        tried: invalid,
        updateFile: invalid,
        deleteFile: { errors: [{ code: "NOT_FOUND" }] },
      });
    }
    expect([tree(root), tree(outside)]).toEqual(before);
  });

  const swaps = {
    file: (root, outside) => (
      rmSync(join(root, "sub/b.txt")),
      symlinkSync(join(outside, "b.txt"), join(root, "sub/b.txt"))
    ),
    folder: (root, outside) => (
      rmSync(join(root, "sub"), { recursive: true }),
      symlinkSync(outside, join(root, "sub"))
    ),
    "top folder"(root, outside) {
      const other = folderWith();
      symlinkSync(outside, join(other, "sub"));
      renameSync(root, `${root}-old`);
      symlinkSync(other, root);
    },
  };

  it.each(Object.entries(swaps))(
    "by a link that takes the place of a %s after it was listed",
    async (_name, swap) => {
      const { root, outside, contentsOf, get } = await site();
      const blob = await contentsOf("sub/b.txt");
      swap(root, outside);
      const response = await get(blob);
      expect(response.ok).toBe(false);
      expect(await response.text()).not.toContain("private");
    },
  );

  it.each(Object.entries(swaps))(
    "by a link that takes the place of a %s in the middle of an edit",
    async (_name, swap) => {
      const validateSet = () => void swap(served.root, served.outside);
      const served = await site({ writable: true }, { models: { File: { validateSet } } });
      const result = await served.request(
        `mutation { updateFile(key: { path: "sub/b.txt" }, set: { contents: "eA==" }) { row { size } } }`,
      );
      expect(result.errors[0].extensions.code).toMatch(/CONFLICT|INVALID|UNAVAILABLE/);
      expect(tree(served.outside)).toEqual({ "b.txt": "private" });
    },
  );
});

describe("writing to a folder", () => {
  it("is off unless it is asked for", async () => {
    const { gateway, contentsOf, get, root } = await site();
    expect(gateway.schema.getMutationType()).toBeUndefined();
    expect((await get(await contentsOf("a.txt"), { method: "PUT", body: "x" })).ok).toBe(false);
    expect(tree(root)["a.txt"]).toBe("alpha");
  });

  it("creates, moves, rewrites and deletes files, and returns them as they are stored", async () => {
    const { data, root, contentsOf, get } = await site({ writable: true });
    const fields = "path folder name size modified contents { text }";
    const { createFile, updateFile } = await data(`mutation {
      createFile(input: { path: "new/deep/c.txt", contents: "${btoa("charlie")}" }) { row { ${fields} } }
      updateFile(key: { path: "sub/b.txt" }, set: { path: "b.txt" }) { row { ${fields} } }
      deleteFile(key: { path: "sub0" }) { deletedNodeId } }`);
    expect(
      await data(`{ c: file(path: "new/deep/c.txt") { ${fields} } b: file(path: "b.txt") { ${fields} } }`),
    ).toEqual({ c: createFile.row, b: updateFile.row });
    const [a, b] = [await contentsOf("a.txt"), await contentsOf("b.txt")];
    await data(`mutation { writeBlob(id: "${a.id}", offset: 6, from: "${b.id}") { blob { length } } }`);
    expect((await get(b, { method: "PUT", body: "uploaded" })).ok).toBe(true);
    expect(tree(root)).toEqual({
      ...{ ".env": "private", door: "link", "link.txt": "link", "sub.txt": "", sub: {} },
      ...{ "a.txt": "alpha\0bravo", "b.txt": "uploaded", new: { deep: { "c.txt": "charlie" } } },
    });
  });

  it("puts every file back when a batch fails at its last step", async () => {
    const { data, root } = await site({ writable: true });
    const before = tree(root);
    const { applyEdits } = await data(`mutation { applyEdits(edits: [
      { updateFile: { key: { path: "a.txt" }, set: { path: "moved/a.txt", contents: "eA==" } } }
      { deleteFile: { key: { path: "sub/b.txt" } } }
      { createFile: { path: "c" } }
      { createFile: { path: "c/d" } }]) { errors { code } } }`);
    expect(applyEdits.errors).toEqual([{ code: "INVALID" }]);
    expect(tree(root)).toEqual(before);
  });
});
