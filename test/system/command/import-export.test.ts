import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { folderWith, runCommand, startCommand } from "../../support/command.js";
import { engines, postgres, sqlite } from "../../support/engines.js";

const table = "create table item (id integer primary key, name text, made date);";
const script = `${table} insert into item values (1, '=a', null), (2, 'b', '2024-02-29');`;

describe.each(engines)("the commands on $name", (engine) => {
  test("export pipes into import", async () => {
    const [from, to] = [await engine.createDatabase(script), await engine.createDatabase(table)];
    const flags = [
      "--format",
      "xml",
      "--columns",
      "id,name",
      "--where",
      '{"id":{"eq":1}}',
      "--order-by",
      "name:desc",
    ];
    const exported = await runCommand(["export", from.url, "item", ...flags]);
    expect(exported).toMatchObject({ status: 0, stderr: "" });
    const imported = await runCommand(["import", to.url, "Item", "-"], { input: exported.stdout });
    expect(imported).toMatchObject({ status: 0, stdout: "Item: 1 row, 1 created\n", stderr: "" });
    expect(await to.query("select id, name from item")).toEqual([{ id: 1, name: "=a" }]);
  });

  test("import takes its options and the configuration's hooks", async () => {
    const database = await engine.createDatabase(script);
    const cwd = folderWith({
      "rows.txt": "2\tnone\t03/04/2024\n3\tlong name\tnone\n",
      "rowgate.config.mjs": `export default { models: { Item: { columns: { name: { validate: (name) => name.length > 5 ? "Too long" : undefined } } } } };`,
    });
    const call = [
      "import",
      database.url,
      "item",
      "rows.txt",
      "--mode",
      "replace",
      "--no-header",
      "--separator",
      "tab",
      "--null",
      "none",
      "--date-order",
      "dmy",
    ];
    const refused = await runCommand(call, { cwd });
    expect(refused).toMatchObject({ status: 1, stdout: "" });
    expect(refused.stderr).toContain('Line 2, column "column_2", value "long name": Too long');
    const dry = await runCommand([...call, "--map", "2=", "--dry-run"], { cwd });
    expect(dry.stdout).toBe(
      "Item: 2 rows, 1 created, 1 updated, 1 deleted\nThis was a dry run: nothing was changed.\n",
    );
    expect(await database.query("select id from item order by id")).toEqual([{ id: 1 }, { id: 2 }]);
  });
});

test("an existing file is replaced only with --overwrite, and only by a whole export", async () => {
  const database = await sqlite.createDatabase(script);
  const cwd = folderWith({ "out.json": "precious" });
  const call = ["export", database.url, "item", "--output", "out.json"];
  const contents = () => readFileSync(join(cwd, "out.json"), "utf8");
  expect(await runCommand(call, { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("--overwrite"),
  });
  await database.exec("update item set made = 'soon' where id = 1");
  expect(await runCommand([...call, "--overwrite"], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("Item.made"),
  });
  expect([readdirSync(cwd), contents()]).toEqual([["out.json"], "precious"]);
  await runCommand([...call, "--overwrite", "--columns", "id"], { cwd });
  expect(JSON.parse(contents())).toEqual([{ id: 1 }, { id: 2 }]);
});

test("an interrupted export leaves no file", async () => {
  const database = await postgres.createDatabase("create view slow as select 1 as id from pg_sleep(120);");
  const cwd = folderWith();
  const { child, ended } = startCommand(["export", database.url, "slow", "--output", "out.csv"], { cwd });
  await vi.waitUntil(() => readdirSync(cwd).length > 0, { timeout: 25_000 });
  child.kill("SIGINT");
  expect(await ended).toMatchObject({ status: 1 });
  expect(readdirSync(cwd)).toEqual([]);
});

test.each([
  [["export", "item", "--where", "{"], 2, "Give JSON"],
  [["export", "item", "--output", "missing/out.csv"], 1, "folder does not exist"],
  [["import", "item", "-", "--map", "name"], 2, "FROM=TO"],
  [["import", "item", "-", "--separator", "::"], 2, "one character"],
  [["import", "item", "missing.csv"], 1, "does not exist"],
  [["import", "item", "."], 1, "is a folder"],
])("%j fails plainly", async ([command = "", ...rest], status, cause) => {
  const { url } = await sqlite.createDatabase(script);
  expect(await runCommand([command, url, ...rest])).toMatchObject({
    status,
    stdout: "",
    stderr: expect.stringContaining(cause),
  });
});
