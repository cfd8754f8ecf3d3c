import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import Database from "better-sqlite3";
import { describe, expect, onTestFinished, test } from "vitest";
import { gauge } from "../changes/clients.js";
import { sqlite } from "../support/engines.js";
import { counted, created, failed, ledgerScript, serveLedger } from "./support/ledger.js";

function takeWriteLock(path: string) {
  const other = new Database(path);
  onTestFinished(() => void other.close());
  return other.exec("begin immediate; insert into notes (body) values ('other')");
}

describe.each(["delete", "wal"])("in journal mode %s", (mode) => {
  const createDatabase = () => sqlite.createDatabase(`pragma journal_mode = ${mode}; ${ledgerScript}`);

  test("an edit waits for another process's write lock, while other requests are answered", async () => {
    const database = await createDatabase();
    const server = await serveLedger(database.url);
    const other = takeWriteLock(database.url);
    const edit = server.create("Note", "patient");
    // The edit, and the request that counts.
    await expect.poll(() => gauge(server.url, "rowgate_requests_running")).toBe(2);
    expect(await server.countNotes()).toEqual(counted(0));
    expect(await server.statusOf("/readyz")).toBe(200);
    expect(await Promise.race([edit, "waiting"])).toBe("waiting");
    other.exec("commit");
    expect(await edit).toEqual(created("patient"));
    expect(await database.query("select body from notes order by id")).toEqual([
      { body: "other" },
      { body: "patient" },
    ]);
  });

  test("an edit that cannot get the lock in time fails, and is not made later", async () => {
    const database = await createDatabase();
    const server = await serveLedger(database.url, { limits: { timeoutMs: 1000 } });
    const other = takeWriteLock(database.url);
    const { errors } = await server.create("Note", "late");
    expect(errors?.[0].extensions.code).toMatch(/^(TIMEOUT|UNAVAILABLE)$/);
    other.exec("rollback");
    await server.stop();
    expect(await database.query("select body from notes")).toEqual([]);
  });

  test.skipIf(process.platform === "win32")(
    "a file that cannot grow gives a clear error, and loses nothing",
    async () => {
      const database = await createDatabase();
      // A limit on the size of files stands in for a full disk, which only root could make.
      const server = await serveLedger(
        database.url,
        {},
        { wrapper: ["sh", "-c", 'ulimit -f 512; exec "$@"', "sh"] },
      );
      expect(await server.create("Note", "before")).toEqual(created("before"));
      expect(await server.create("Note", "x".repeat(1_000_000))).toMatchObject(failed("UNAVAILABLE", /disk/));
      expect(await server.create("Note", "after")).toEqual(created("after"));
      expect(await server.countNotes()).toEqual(counted(2));
      expect(await database.query("pragma integrity_check")).toEqual([{ integrity_check: "ok" }]);
    },
  );
});

test("a read-only file is served, and an edit says why it is refused", async () => {
  const database = await sqlite.createDatabase(`${ledgerScript} insert into notes (body) values ('kept')`);
  // Permissions do not stop root. A write version above 2 in the header makes SQLite open the file read-only.
  if (process.getuid?.() === 0) writeFileSync(database.url, readFileSync(database.url).fill(3, 18, 19));
  chmodSync(database.url, 0o444);
  const before = readFileSync(database.url);
  const server = await serveLedger(database.url);
  expect(JSON.stringify(await server.create("Note", "new"))).toMatch(/"message":"[^"]*read-only/);
  expect(await server.countNotes()).toEqual(counted(1));
  expect(readFileSync(database.url).equals(before)).toBe(true);
});
