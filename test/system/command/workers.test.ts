import { once } from "node:events";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { afterEach, expect, test, vi } from "vitest";
import { folderWith, killCommands, runCommand, startServer } from "../../support/command.js";
import { postgres, sqlite } from "../../support/engines.js";

const script = "create table note (id integer primary key, body text); insert into note values (1, 'first');";
const patiently = { timeout: 40_000, interval: 50 };

afterEach(killCommands);

/** On a connection of its own, so that it reaches the next worker. */
function ask(url: string, query: string): Promise<any> {
  return new Promise((resolve, reject) => {
    request(url, {
      method: "POST",
      agent: false,
      headers: { "content-type": "application/json" },
      timeout: 20_000,
    })
      .on("response", (response) => resolve(json(response)))
      .on("timeout", () => reject(new Error("No answer")))
      .on("error", reject)
      .end(JSON.stringify({ query }));
  });
}

function isListening(url: string) {
  const socket = connect(Number(new URL(url).port), "127.0.0.1");
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/** Creating a note is refused with the worker's process id. If `id` is 1, that waits for a file to appear. */
const config = `import { existsSync, appendFileSync } from "node:fs";
if (existsSync("broken")) throw new Error("The disk is on fire");
export default { models: { Note: { async validateSet({ values }) {
  if (values.id === 1) appendFileSync("entered", ".");
  while (values.id === 1 && !existsSync("release")) await new Promise((resolve) => setTimeout(resolve, 10));
  return String(process.pid);
} } } };`;

async function startWorkers(count: number) {
  const database = await postgres.createDatabase(script);
  const cwd = folderWith({ "rowgate.config.mjs": config });
  const server = await startServer(["serve", database.url, "--workers", String(count)], { cwd });
  const pid = async ({ isHeld = false } = {}) => {
    const { data } = await ask(
      server.url,
      `mutation { createNote(input: { id: ${Number(isHeld)} }) { errors { message } } }`,
    );
    return Number(data.createNote.errors[0].message);
  };
  const pids = () =>
    vi.waitFor(async () => {
      const found = new Set(await Promise.all(Array.from({ length: 4 * count }, () => pid())));
      expect(found.size).toBe(count);
      return [...found];
    }, patiently);
  const metrics = async () => (await fetch(new URL("/metrics", server.url))).text();
  return { ...server, database, cwd, pid, pids, metrics };
}

test("workers share one port, and SIGTERM lets the requests of each finish", async () => {
  const server = await startWorkers(2);
  const pids = await server.pids();
  expect(pids).not.toContain(server.child.pid);
  const slow = Array.from({ length: 4 }, () => server.pid({ isHeld: true }));
  await vi.waitFor(() => expect(readFileSync(join(server.cwd, "entered"), "utf8")).toBe("...."), patiently);
  const ended = server.stop();
  await expect.poll(() => isListening(server.url)).toBe(false);
  writeFileSync(join(server.cwd, "release"), "");
  expect(pids).toEqual(expect.arrayContaining(await Promise.all(slow)));
  expect(await ended).toMatchObject({ status: 0, stdout: `Rowgate is serving ${server.url}\n` });
  for (const pid of pids) expect(() => process.kill(pid, 0)).toThrow("ESRCH");
});

test("a dead worker is replaced, and one scrape shows every worker", async () => {
  const server = await startWorkers(2);
  const [victim = NaN, survivor] = await server.pids();
  process.kill(victim, "SIGKILL");
  await vi.waitFor(() => expect(server.output.stderr).toContain("killed by SIGKILL"), patiently);
  const pids = await server.pids();
  expect(pids).toContain(survivor);
  expect(pids).not.toContain(victim);
  const text = await server.metrics();
  expect(text).toMatch(/^rowgate_workers 2\n(#.*\n)*rowgate_workers_replaced_total 1$/m);
  expect(text.match(/^# TYPE rowgate_request_duration_seconds /gm)).toHaveLength(1);
  for (const worker of [1, 2]) {
    expect(text).toContain(
      `rowgate_request_duration_seconds_count{worker="${worker}",route="/graphql",status="200"} `,
    );
    expect(text).toContain(`process_resident_memory_bytes{worker="${worker}"} `);
  }
});

test("a connection that was on its way to a dead worker is closed, not left waiting", async () => {
  const server = await startWorkers(2);
  const [victim = NaN] = await server.pids();
  process.kill(victim, "SIGSTOP");
  let answered = 0;
  const asked = Promise.allSettled(Array.from({ length: 6 }, () => server.pid().then(() => answered++)));
  await vi
    .waitFor(() => expect(answered).toBeGreaterThanOrEqual(5), patiently)
    .finally(() => process.kill(victim, "SIGKILL"));
  const failures = (await asked).flatMap((outcome) =>
    outcome.status === "rejected" ? outcome.reason.code : [],
  );
  expect(failures).toEqual(["ECONNRESET"]);
});

test("a worker that cannot start again is tried at longer and longer pauses, and comes back on the same port", async () => {
  const server = await startWorkers(1);
  const victim = await server.pid();
  writeFileSync(join(server.cwd, "broken"), "");
  process.kill(victim, "SIGKILL");
  await vi.waitFor(
    () => expect(server.output.stderr).toMatch(/starts now.*\n.*on fire.*in 0\.25 s.*\n.*on fire.*in 0\.5 s/),
    patiently,
  );
  rmSync(join(server.cwd, "broken"));
  expect(await server.pids()).not.toContain(victim);
  expect((await server.stop()).status).toBe(0);
});

test.each([
  [["--workers", "2"], 2],
  [[], 1],
])("serve %j passes SIGHUP to each of its %i servers", async (flags, count) => {
  const database = await postgres.createDatabase(script);
  const server = await startServer(["serve", database.url, ...flags], {
    cwd: folderWith({ "rowgate.config.mjs": config }),
  });
  // A server tells of a misfit once by itself, and again whenever it is asked to look.
  const complaints = (each: number) =>
    vi.waitFor(() => {
      const lines = server.output.stderr.match(/.*does not fit.*/g) ?? [];
      expect([lines.length, new Set(lines.map((line) => JSON.parse(line).pid)).size]).toEqual([
        each * count,
        count,
      ]);
    }, patiently);
  await database.exec("drop table note");
  await complaints(1);
  server.child.kill("SIGHUP");
  await complaints(2);
  expect((await server.stop()).status).toBe(0);
});

test("workers end when their supervisor is killed", async () => {
  const server = await startWorkers(2);
  // They hold its output open, so this waits for them too.
  expect((await server.stop("SIGKILL")).signal).toBe("SIGKILL");
  await expect(server.pid()).rejects.toThrow("ECONNREFUSED");
});

test("a start that fails in the workers is one message, with no password, and status 1", async () => {
  const database = await postgres.createDatabase("");
  const url = new URL(database.url);
  url.password ||= "hunter2";
  url.pathname += "_absent";
  const { status, stdout, stderr } = await runCommand(["serve", url.href, "--port", "0", "--workers", "3"]);
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(/^rowgate: Cannot connect .* does not exist.*\n$/);
  expect(stderr).not.toContain(`:${url.password}@`);
});

test.each(["0", "1.5", "many", "257"])("--workers %s is a wrong call", async (count) => {
  const { status, stderr } = await runCommand(["serve", "shop.db", "--workers", count]);
  expect([status, stderr]).toEqual([2, expect.stringContaining('1 to 256, or "auto"')]);
});

test("SQLite takes several workers only when it is read-only", async () => {
  const database = await sqlite.createDatabase(script);
  const call = ["serve", database.url, "--workers", "2"];
  expect(await runCommand([...call, "--port", "0"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("--read-only"),
  });
  const server = await startServer([...call, "--read-only"]);
  expect(await server.request("{ note(id: 1) { body } }")).toEqual({ data: { note: { body: "first" } } });
  expect((await server.stop("SIGINT")).status).toBe(0);
});
