import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test, vi } from "vitest";
import { open } from "./open.js";

/** Starts a program that runs one named statement, and does not close its provider. */
function runStatement(path: string, statement: string) {
  const script = `
    import { Lifetime } from "./dist/providers/lifetime.js";
    import { openSqlite } from "./dist/providers/sqlite/open.js";
    const options = { lifetime: new Lifetime(), opaque: true };
    openSqlite(process.argv[1], {}).then((provider) =>
      provider.write(options, (transaction) => {
        const running = transaction.run({ text: process.argv[2], values: [] });
        setImmediate(() => console.log("sent"));
        return running;
      }));`;
  const program = spawn(process.execPath, ["--input-type=module", "--eval", script, path, statement], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => void program.kill("SIGKILL"));
  return program;
}

test("an idle child does not keep a program running", async () => {
  const { path, plain } = await open("create table t (v)");
  expect(await once(runStatement(path, "insert into t values (1)"), "exit")).toEqual([0, null]);
  expect(plain("select v from t")).toEqual([1]);
});

test("a child in an endless statement dies with its parent, and lets go of the file", async () => {
  const { path, other, plain } = await open("create table t (v)");
  const endless = "with recursive n(i) as (select 1 union all select i + 1 from n) select count(*) from n";
  const program = runStatement(path, `insert into t ${endless}`);
  await once(program.stdout, "data");
  other.pragma("busy_timeout = 0");
  const insert = () => other.exec("insert into t values (1)");
  expect(insert).toThrow("locked");
  program.kill("SIGKILL");
  await vi.waitFor(insert, { timeout: 30_000 });
  expect(plain("select v from t")).toEqual([1]);
});
