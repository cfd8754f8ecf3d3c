import { readFileSync } from "node:fs";
import { buildSchema } from "graphql";
import { afterEach, describe, expect, test } from "vitest";
import { folderWith, killCommands, runCommand, startCommand, startServer } from "../support/command.js";
import { engines, postgres, sqlite } from "../support/engines.js";

const script = `
  create table notes (id integer primary key, body text);
  create table secrets (id integer primary key);
  insert into notes values (1, 'first');`;

afterEach(killCommands);

async function printedSchema(...call: Parameters<typeof runCommand>) {
  const { status, stdout, stderr } = await runCommand(...call);
  expect(status, stderr).toBe(0);
  return buildSchema(stdout);
}

test("--version and --help succeed, on standard output", async () => {
  const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  expect(await runCommand(["--version"])).toMatchObject({ status: 0, stdout: `${version}\n` });
  expect(await runCommand(["serve", "--help"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("--port"),
  });
});

describe.each(engines)("$name", (engine) => {
  test("serve takes DATABASE_URL, prints one line, and ends with status 0 on SIGINT", async () => {
    const database = await engine.createDatabase(script);
    const server = await startServer(["serve"], { env: { DATABASE_URL: database.url } });
    expect(await server.request("{ note(id: 1) { body } }")).toEqual({ data: { note: { body: "first" } } });
    const { status, stdout } = await server.stop("SIGINT");
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^.*http:\/\/127\.0\.0\.1:\d+\/graphql\n$/)]);
  });

  test("serve --read-only refuses edits", async () => {
    const database = await engine.createDatabase(script);
    const server = await startServer(["serve", database.url, "--read-only"]);
    expect(
      (await server.request("mutation { deleteNote(key: { id: 1 }) { deletedNodeId } }")).errors,
    ).toHaveLength(1);
    expect(await database.query("select id from notes")).toEqual([{ id: 1 }]);
  });

  test("schema prints the whole API, or one role's", async () => {
    const database = await engine.createDatabase(script);
    const cwd = folderWith({
      "rowgate.config.ts": `setInterval(() => undefined, 1000);
        const database: string = ${JSON.stringify(database.url)};
        export default { database, roles: { anonymous: { Note: { read: true } } } };`,
    });
    const whole = await printedSchema(["schema"], { cwd, env: { DATABASE_URL: "unused.db" } });
    expect(whole.getType("Secret")).toBeDefined();
    expect(whole.getMutationType()?.getFields()).toHaveProperty("createNote");
    const anonymous = await printedSchema(["schema", "--role", "anonymous"], { cwd });
    expect([anonymous.getType("Note")?.name, anonymous.getType("Secret")]).toEqual(["Note", undefined]);
  });
});

test("--schema chooses PostgreSQL's schemas", async () => {
  const database = await postgres.createDatabase(
    `${script} create schema audit; create table audit.events (id int)`,
  );
  const schema = await printedSchema(["schema", database.url, "--schema", "public,audit"]);
  expect(schema.getType("AuditEvent")).toBeDefined();
});

test("schema --pin prints a configuration that keeps an inferred type when the data changes", async () => {
  const database = await sqlite.createDatabase(
    "create table counters (id integer primary key, hits integer); insert into counters values (1, 5000000000)",
  );
  const cwd = folderWith({ "pinned.mjs": (await runCommand(["schema", database.url, "--pin"])).stdout });
  await database.exec("delete from counters");
  const { stdout } = await runCommand(["schema", database.url, "--config", "pinned.mjs"], { cwd });
  expect(stdout).toMatch(/^ {2}hits: BigInt$/m);
});

test("a reader that closes the pipe neither causes a failure nor hides one", async () => {
  const { url } = await sqlite.createDatabase(`pragma journal_mode = wal; ${script}`);
  const [good, bad] = [startCommand(["schema", url]), startCommand(["schema", "absent.db"])];
  for (const { child } of [good, bad]) child.stdout.destroy();
  expect(await good.ended).toMatchObject({ status: 0, stderr: "" });
  expect(await bad.ended).toMatchObject({ status: 1 });
});
