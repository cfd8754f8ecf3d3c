import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startProgress } from "../../../src/cli/progress.js";
import { folderWith, runCommand } from "../../support/command.js";
import { engines } from "../../support/engines.js";
import { mebibyte, patterned, sha256 } from "../../blobs/storages.js";

describe.each(engines)("rowgate blob on $name", (engine) => {
  let database;
  beforeAll(async () => {
    database = await engine.createDatabase(`
      create table scan (scan_id bigint primary key, title text, page_image bytea);
      insert into scan values (9007199254740993, null, null), (9007199254740992, null, 'kept')`);
  });
  afterAll(() => database.drop());
  const blob = (
    direction,
    file,
    options = {},
    { key = '{"scanId": "9007199254740993"}', field = "pageImage", flags = [] } = {},
  ) => runCommand(["blob", direction, database.url, "Scan", field, file, "--key", key, ...flags], options);
  const stored = async () =>
    (await database.query("select page_image from scan order by scan_id")).map((row) =>
      sha256(row.page_image),
    );

  test("puts a file into a NULL cell, gets it back, and overwrites a file only when told", async () => {
    const bytes = patterned(2 * mebibyte + 1);
    const cwd = folderWith({ "in.bin": bytes, "out.bin": "precious" });
    expect(await blob("put", "in.bin", { cwd })).toMatchObject({ status: 0, stdout: "", stderr: "" });
    expect(await stored()).toEqual([sha256("kept"), sha256(bytes)]);
    expect(await blob("get", "out.bin", { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("--overwrite"),
    });
    expect(readFileSync(join(cwd, "out.bin"), "utf8")).toBe("precious");
    await blob("get", "out.bin", { cwd }, { flags: ["--overwrite"] });
    expect(sha256(readFileSync(join(cwd, "out.bin")))).toBe(sha256(bytes));
  }, 120_000);

  test("takes standard input and output, and the database's own names", async () => {
    await blob(
      "put",
      "-",
      { input: "piped" },
      { key: '{"scan_id": "9007199254740993"}', field: "page_image" },
    );
    expect(await blob("get", "-", {}, { key: '"9007199254740993"' })).toMatchObject({
      status: 0,
      stdout: "piped",
    });
  }, 120_000);

  test("names what is wrong, runs hooks, and leaves no file", async () => {
    const config =
      'export default { models: { Scan: { columns: { pageImage: { validate: () => "Not today" } } } } };';
    const cwd = folderWith({ "rowgate.config.mjs": config });
    const cases = [
      ["get", "out", { key: "{scanId: 1}" }, 2, "--key takes a JSON object"],
      ["get", "out", { key: '{"id": 1}' }, 1, 'The key of Scan is { "scanId": … }'],
      ["get", "out", { key: "9007199254740993" }, 1, "string"],
      ["get", "out", { key: "5" }, 1, "no such blob"],
      ["get", "out", { field: "title" }, 1, "not a Blob"],
      ["put", "missing", {}, 1, 'There is no file "missing"'],
      ["put", "rowgate.config.mjs", {}, 1, "Not today"],
    ] as const;
    for (const [direction, file, given, status, message] of cases) {
      expect(await blob(direction, file, { cwd }, given)).toMatchObject({
        status,
        stderr: expect.stringContaining(message),
      });
    }
    expect(readdirSync(cwd)).toEqual(["rowgate.config.mjs"]);
  }, 120_000);
});

test.each([
  [true, "\r\u001b[KSaving [######------------------]  25% 1.0 MiB of 4.0 MiB\r\u001b[K"],
  [false, ""],
])("progress is drawn and removed only on a terminal: %s", (isTTY, expected) => {
  let drawn = "";
  const progress = startProgress({
    label: "Saving",
    unit: "bytes",
    output: { isTTY, write: (text) => Boolean((drawn += text)) },
  });
  progress.update(mebibyte, 4 * mebibyte);
  progress.finish();
  expect(drawn).toBe(expected);
});
