import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { afterEach, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { folderWith, killCommands, runCommand } from "../../support/command.js";
import { sqlite } from "../../support/engines.js";
import { freePort, startPostgres } from "../../support/start-postgres.js";

const password = "hunter2-and-more";
let shop: Buffer;

beforeAll(async () => {
  shop = readFileSync((await sqlite.createDatabase("create table notes (id integer primary key)")).url);
});
afterEach(killCommands);

/** Runs the command beside shop.db, and checks that it fails cleanly and leaves the folder as it was. */
async function expectFailure(args: string[], status: number, message: RegExp, files = {}) {
  const cwd = folderWith({ "shop.db": shop, ...files });
  const contents = () => readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name), "base64")]);
  const before = contents();
  const result = await runCommand(args, { cwd });
  expect(result).toMatchObject({ status, stdout: "", stderr: expect.stringMatching(message) });
  expect(result.stderr.match(/^rowgate: /gm)).toHaveLength(1);
  expect(result.stderr).toMatch(/^rowgate: /);
  expect(result.stderr).not.toMatch(/^\s+at |not expected/m);
  expect(result.stderr).not.toContain(password);
  expect(contents()).toEqual(before);
}

const serve = (...args: string[]) => ["serve", "--port", "0", ...args];

describe("a failure has status 1", () => {
  test.each([serve("absent.db"), ["schema", "sqlite:absent.db"]])("a missing file, for %s", (...args) =>
    expectFailure(args, 1, /absent\.db/),
  );

  test("a file that is not a database", () =>
    expectFailure(serve("letter.db"), 1, /letter\.db.* not a .*database/, {
      "letter.db": "Dear shop,\n".repeat(99),
    }));

  test("a folder", () => expectFailure(serve("."), 1, /folder/));

  test("a URL of another kind", () =>
    expectFailure(serve(`mysql://me:${password}@127.0.0.1/shop`), 1, /postgres:/));

  test("an unreachable server", async () => {
    const port = await freePort();
    await expectFailure(serve(`postgres://me:${password}@127.0.0.1:${port}/shop`), 1, new RegExp(`${port}`));
  });

  test("a wrong password, and a database that the server lacks", async () => {
    const postgres = await startPostgres();
    onTestFinished(() => postgres.remove());
    const changed = (parts: Partial<URL>) => Object.assign(new URL(postgres.url), parts).href;
    await expectFailure(serve(changed({ password })), 1, /password/);
    await expectFailure(serve(changed({ password: "" })), 1, /password/);
    await expectFailure(serve(changed({ pathname: "/absent" })), 1, /absent/);
  });

  test("a port in use", async () => {
    const other = createServer().listen(0, "127.0.0.1");
    await once(other, "listening");
    onTestFinished(() => void other.close());
    const port = String((other.address() as AddressInfo).port);
    await expectFailure(
      ["serve", "shop.db", "--port", port],
      1,
      new RegExp(`Port ${port} .* in use.*--port`),
    );
  });

  test("an open database on every address", () =>
    expectFailure(serve("shop.db", "--host", "0.0.0.0"), 1, /--public/));

  test.each([
    ["a mistyped key", "export default { limts: {} }", /limts.*"limits"/s],
    ["a mistyped model", "export default { models: { Nots: {} } }", /Nots.*"Note"/s],
    ["an undefined secret", "export default { auth: { jwt: { secret: process.env.UNSET } } }", /secret/],
    ["broken syntax", "export default { limits: ", /rowgate\.config\.ts/],
  ])("%s in the configuration", (_name, text, message) =>
    expectFailure(serve("shop.db"), 1, message, { "rowgate.config.ts": text }),
  );

  test("a missing configuration", () =>
    expectFailure(serve("shop.db", "--config", "absent.ts"), 1, /absent\.ts/));

  test("an unknown role", () =>
    expectFailure(["schema", "shop.db", "--role", "clrk"], 1, /"clrk".*"clerk"/, {
      "rowgate.config.mjs":
        'export default { logLevel: "error", auth: { jwt: { secret: "s".repeat(32) } }, roles: { clerk: "*" } }',
    }));
});

test.each([
  [["serve"], /DATABASE_URL/],
  [["srve"], /Did you mean serve/],
  [["serve", "shop.db", "--prot", "1"], /Did you mean --port/],
  [["serve", "shop.db", "--port", "70000"], /0 to 65535/],
  [["serve", "shop.db", "--port", "4e3"], /0 to 65535/],
  [["serve", "shop.db", "other.db"], /too many arguments/],
  [["schema", "shop.db", "--pin", "--role", "clerk"], /cannot be used with/],
  [[`postgres://me:${password}@127.0.0.1/shop`], /unknown command/],
])("the wrong call %j has status 2", (args, message) => expectFailure(args, 2, message));
