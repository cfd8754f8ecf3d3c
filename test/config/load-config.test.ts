import { join } from "node:path";
import { afterEach, describe, expect, it } from "vitest";
import { loadConfig } from "../../src/config/load-config.js";
import { folderWith, runCommand } from "../support/command.js";
import { sqlite } from "../support/engines.js";

const home = process.cwd();
afterEach(() => {
  process.chdir(home);
});

function load(name: string, text: string) {
  return loadConfig(join(folderWith({ [name]: text }), name));
}

describe("loadConfig", () => {
  it.each([
    ["rowgate.config.ts", "const size: number = await 5; export default { limits: { maxPageSize: size } };"],
    ["rowgate.config.js", "export default { limits: { maxPageSize: 5 } };"],
    ["rowgate.config.js", "module.exports = { limits: { maxPageSize: 5 } };"],
    ["rowgate.config.mjs", "export default { limits: { maxPageSize: 5 } };"],
  ])("finds %s: %s", async (name, text) => {
    process.chdir(folderWith({ [name]: text }));
    expect(await loadConfig()).toEqual({ limits: { maxPageSize: 5 } });
  });

  it("needs no file, and does not choose between two", async () => {
    process.chdir(folderWith());
    expect(await loadConfig()).toEqual({});
    process.chdir(folderWith({ "rowgate.config.ts": "", "rowgate.config.mjs": "" }));
    await expect(loadConfig()).rejects.toThrow("Choose one with --config");
  });

  it("finds a layout from the configuration's folder", async () => {
    const folder = folderWith({
      "a.mjs": 'export default { models: { A: { layout: { file: "forms/a.xml" } } } };',
    });
    expect((await loadConfig(join(folder, "a.mjs"))).models?.A?.layout?.file).toBe(
      join(folder, "forms/a.xml"),
    );
  });

  it("names a missing file", async () => {
    await expect(loadConfig(join(folderWith(), "a.ts"))).rejects.toThrow(/no configuration file at .*a\.ts/);
  });

  it.each([
    ["a.ts", '\nexport default { secret: "hunter2" oops };', /a\.ts:2 cannot be loaded/],
    ["a.mjs", '\nexport default { secret: "hunter2" oops };', /a\.mjs:2 cannot be loaded/],
    ["a.mjs", 'throw new Error("No vault");', /cannot be loaded: No vault\.$/],
    ["a.ts", 'import "not-installed"; export default {};', /not-installed/],
    ["a.ts", "export const names = {};", /no default export/],
    ["a.mjs", "export const names = {};", /no default export/],
    ["a.mjs", "export default { nmes: {} };", /Did you mean "names"/],
  ])("says in one line what is wrong with %s: %j", async (name, text, message) => {
    const loading = load(name, text);
    await expect(loading).rejects.toThrow(message);
    await expect(loading).rejects.toThrow(/^(?!.*hunter2).*$/);
  });

  it.each(["ts", "js", "mjs"])("gives a .%s file the package, where none is installed", async (extension) => {
    const { url } = await sqlite.createDatabase("create table shop (id integer primary key)");
    const text =
      'import { defineConfig } from "rowgate"; export default defineConfig({ names: { shop: "Store" } });';
    const cwd = folderWith({ [`rowgate.config.${extension}`]: text });
    expect(await runCommand(["schema", url], { cwd })).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("type Store ") as unknown,
    });
  });
});
