import { execFileSync, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import Database from "better-sqlite3";
import { describe, expect, onTestFinished, test } from "vitest";
import type { GatewayConfig } from "../../../src/index.js";
import { sql } from "../../../src/sql/sql.js";
import { overSocket } from "../../changes/clients.js";
import { open } from "./open.js";
import { folderWith, runCommand } from "../../support/command.js";
import { serveDatabase } from "../../support/gateway.js";

const isWindows = process.platform === "win32";

function withFile<Result>(path: string, work: (database: Database.Database) => Result): Result {
  const database = new Database(path);
  try {
    return work(database);
  } finally {
    database.close();
  }
}

/** Files made by this have the same size and counters, so SQLite itself cannot tell them apart. */
function makeFile(path: string, mode: string, body: string): string {
  fs.mkdirSync(dirname(path), { recursive: true });
  withFile(path, (database) =>
    database.exec(`pragma synchronous = off; pragma journal_mode = ${mode};
      create table notes (id integer primary key, body text); insert into notes (body) values ('${body}')`),
  );
  return path;
}

function bodiesIn(path: string) {
  return withFile(path, (database) => {
    expect(database.pragma("integrity_check", { simple: true })).toBe("ok");
    return database.prepare("select body from notes order by id").pluck().all();
  });
}

/** Serves `live/app.db`, which holds "old", beside a backup that holds "restored". */
async function serveFile(mode: string, config: GatewayConfig = {}, { throughLink = false } = {}) {
  const folder = folderWith();
  const real = makeFile(join(folder, "live", "app.db"), mode, "old");
  const backup = makeFile(join(folder, "backup", "app.db"), mode, "restored");
  const path = throughLink ? join(folder, "link.db") : real;
  if (throughLink) fs.symlinkSync(real, path);
  const served = await serveDatabase({ url: path }, config);
  onTestFinished(served.close);
  return {
    ...served,
    path,
    real,
    backup,
    create: (body: string) =>
      served.request(`mutation { createNote(input: { body: "${body}" }) { row { body } } }`),
    bodies: async () =>
      (await served.data("{ notes { nodes { body } } }")).notes.nodes.map(({ body }) => body),
    readiness: async () => (await fetch(new URL("/readyz", served.url))).status,
  };
}

type Files = { path: string; backup: string };
const created = (body: string) => ({ data: { createNote: { row: { body } } } });
const removeLogs = (path: string, suffixes = ["-wal", "-shm"]) =>
  suffixes.forEach((suffix) => fs.rmSync(path + suffix, { force: true }));

const restores: Record<string, (files: Files) => void> = {
  "renamed over it": ({ path, backup }) => fs.renameSync(backup, path),
  "copied after it is deleted": ({ path, backup }) => {
    fs.rmSync(path);
    fs.copyFileSync(backup, path);
  },
  "copied over it": ({ path, backup }) => void execFileSync("cp", [backup, path]),
  "copied over it with its times": ({ path, backup }) => {
    fs.utimesSync(backup, 1e9, 1e9);
    execFileSync("cp", ["-p", backup, path]);
  },
  "copied over it after its logs are removed": ({ path, backup }) => {
    removeLogs(path);
    fs.copyFileSync(backup, path);
  },
  "moved in with its folder": ({ path, backup }) => {
    fs.renameSync(dirname(path), `${dirname(path)}.old`);
    fs.renameSync(dirname(backup), dirname(path));
  },
};

describe.skipIf(isWindows).each(["delete", "wal"])("a file in journal mode %s", (mode) => {
  test.each(Object.keys(restores))("gives way to a backup that is %s", async (how) => {
    const served = await serveFile(mode);
    expect(await served.create("before")).toEqual(created("before"));
    expect(await served.bodies()).toEqual(["old", "before"]);
    restores[how](served);
    expect(await served.create("after")).toEqual(created("after"));
    expect(await served.bodies()).toEqual(["restored", "after"]);
    await served.close();
    expect(bodiesIn(served.path)).toEqual(["restored", "after"]);
  });

  test.each(["renamed over it", "copied over it"])(
    "closes without touching a backup that is %s",
    async (how) => {
      const served = await serveFile(mode);
      const bytes = fs.readFileSync(served.backup);
      await served.create("before");
      restores[how](served);
      await served.close();
      expect(bodiesIn(served.path)).toEqual(["restored"]);
      expect(fs.readFileSync(served.path).equals(bytes)).toBe(true);
    },
  );

  test.each(["renamed over it", "copied over it"])(
    "fails an edit during which a backup is %s",
    async (how) => {
      const served = await serveFile(mode, {
        models: {
          Note: {
            async validateSet({ query }) {
              await query("insert into notes (body) values ('from the hook')");
              restores[how](served);
            },
          },
        },
      });
      const { errors } = await served.create("during");
      expect(errors[0].extensions.code).toMatch(/^(UNAVAILABLE|OUTCOME_UNKNOWN)$/);
      await served.close();
      expect(bodiesIn(served.path)).toEqual(["restored"]);
    },
  );

  test("is not mistaken for a backup with the same counters", async () => {
    const served = await serveFile(mode);
    expect(await served.bodies()).toEqual(["old"]);
    restores["copied over it"](served);
    expect(await served.bodies()).toEqual(["restored"]);
  });

  test("is said to have gone, keeps its writes under its new name, and is served when it is back", async () => {
    const served = await serveFile(mode);
    await served.create("before");
    fs.renameSync(served.path, `${served.path}.moved`);
    const gone = [{ message: expect.stringContaining("has gone"), extensions: { code: "UNAVAILABLE" } }];
    expect((await served.create("lost")).errors).toMatchObject(gone);
    expect((await served.request("{ notes { totalCount } }")).errors).toMatchObject(gone);
    expect(await served.readiness()).toBe(503);
    expect(bodiesIn(`${served.path}.moved`)).toEqual(["old", "before"]);
    fs.renameSync(`${served.path}.moved`, served.path);
    expect(await served.bodies()).toEqual(["old", "before"]);
    expect(await served.readiness()).toBe(200);
  });

  test("is not ready when something else has been written over it", async () => {
    const served = await serveFile(mode);
    await served.create("before");
    const junk = "not a database ".repeat(1000);
    fs.writeFileSync(served.path, junk);
    expect(await served.readiness()).toBe(503);
    await served.close();
    expect(fs.readFileSync(served.path, "utf8")).toBe(junk);
  });

  test("follows its symbolic link, in child processes and subscriptions too", async () => {
    const statements = { addNote: { sql: "insert into notes (body) values (##body::string)" } };
    const served = await serveFile(mode, { statements }, { throughLink: true });
    const add = (body: string) =>
      served.data(`mutation { addNote(params: { body: "${body}" }) { errors { code } } }`);
    await add("before");
    const subscription = await overSocket(served.url, "subscription { noteChanges { kind } }");
    fs.rmSync(served.path);
    fs.symlinkSync(served.backup, served.path);
    expect(await subscription.take()).toEqual([{ kind: "RESET" }]);
    await add("after");
    await served.close();
    expect(bodiesIn(served.real)).toEqual(["old", "before"]);
    expect(bodiesIn(served.backup)).toEqual(["restored", "after"]);
  });
});

describe.skipIf(isWindows)("the write-ahead log", () => {
  test.each(["-wal", "-shm", "-wal -shm"])("loses no write with %s removed", async (suffixes) => {
    const served = await serveFile("wal");
    await served.create("before");
    removeLogs(served.path, suffixes.split(" "));
    expect(await served.create("after")).toEqual(created("after"));
    const read = `console.log(require("better-sqlite3")(process.argv[1]).prepare("select body from notes").pluck().all().join())`;
    expect(execFileSync(process.execPath, ["-e", read, served.path]).toString()).toBe("old,before,after\n");
  });

  test("is emptied when writes pause", async () => {
    const served = await serveFile("wal");
    await served.create("before");
    await expect.poll(() => fs.statSync(`${served.path}-wal`).size).toBe(0);
  });

  test("is kept through another program's checkpoints, and when the file is touched", async () => {
    const served = await serveFile("wal");
    const expected = ["old"];
    for (const kind of ["passive", "full", "restart", "truncate", "passive"]) {
      await served.create(kind);
      withFile(served.path, (database) => database.pragma(`wal_checkpoint(${kind})`));
      await served.create("touched");
      execFileSync("touch", [served.path]);
      // Until the file's status has changed well after its times were set.
      const { mtimeMs } = fs.statSync(served.path);
      do fs.chmodSync(served.path, 0o640);
      while (fs.statSync(served.path).ctimeMs < mtimeMs + 30);
      expected.push(kind, "touched");
    }
    expect(await served.bodies()).toEqual(expected);
    expect(fs.readdirSync(dirname(served.path))).toEqual(["app.db", "app.db-shm", "app.db-wal"]);
  });
});

describe("commits wait for the disk", () => {
  test.each([
    [{ journalMode: "wal" }, 3n],
    [{ journalMode: "delete" }, 3n],
    [{ journalMode: "wal", synchronous: "normal" }, 1n],
  ] as const)("with %o, in this process and in a child", async (sqlite, level) => {
    const { write } = await open("create table t (v)", { sqlite });
    for (const opaque of [false, true]) {
      const rows = await write((transaction) => transaction.rows(sql`pragma synchronous`), { opaque });
      expect(rows).toEqual([[level]]);
    }
  });

  test.skipIf(spawnSync("strace", ["true"]).status !== 0)(
    "as the system calls of an import show",
    async () => {
      const cwd = folderWith({ "notes.csv": "body\nnew\n" });
      const path = makeFile(join(cwd, "app.db"), "wal", "old");
      // While this is open, the command makes no checkpoint as it closes, and does not start the log.
      const other = new Database(path).exec(
        "insert into notes (body) values ('logged'); begin; select * from notes",
      );
      onTestFinished(() => void other.close());
      const wrapper = ["strace", "-y", "-o", "calls", "-e", "trace=fsync,fdatasync,pwrite64"];
      expect(await runCommand(["import", path, "notes", "notes.csv"], { cwd, wrapper })).toMatchObject({
        status: 0,
      });
      const calls = fs.readFileSync(join(cwd, "calls"), "utf8").match(/^\w+(?=\(\d+<.*-wal>)/gm);
      expect(calls).toContain("pwrite64");
      expect(calls?.at(-1)).toMatch(/sync$/);
    },
  );
});
