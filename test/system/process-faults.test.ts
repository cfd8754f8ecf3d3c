import { SignJWT } from "jose";
import { describe, expect, test } from "vitest";
import { engines } from "../support/engines.js";
import {
  counted,
  created,
  failed,
  ledgerScript,
  pairCreated,
  patiently,
  serveLedger,
} from "./support/ledger.js";

describe.each(engines)("$name", (engine) => {
  async function start(config?: object) {
    const database = await engine.createDatabase(ledgerScript);
    const bodies = async (table: string) =>
      (await database.query(`select body from ${table} order by body`)).map((row) => row.body);
    return { database, bodies, server: await serveLedger(database.url, config) };
  }

  test("SIGKILL during writes keeps every acknowledged edit, and no half of one", async () => {
    const { database, bodies, server } = await start();
    const acknowledged: string[] = [];
    const writers = Array.from({ length: 12 }, async (_, writer) => {
      for (let turn = 0; ; turn++) {
        const body = `${writer}-${turn}`;
        const answer = await server.createPair(body, body).catch(() => undefined);
        if (!answer) return;
        expect(answer).toEqual(pairCreated);
        if (acknowledged.push(body) === 150) server.child.kill("SIGKILL");
      }
    });
    await Promise.all(writers);
    expect(await server.ended).toMatchObject({ signal: "SIGKILL" });

    // The next server is the first to meet whatever the last one left behind.
    const count = await (await serveLedger(database.url)).countNotes();
    const notes = await bodies("notes");
    expect(count).toEqual(counted(notes.length));
    expect(notes).toEqual(expect.arrayContaining(acknowledged));
    expect(await bodies("entries")).toEqual(notes);
  });

  test("SIGKILL between two edits of one transaction keeps neither", async () => {
    const { database, server } = await start();
    const pair = server.createPair("first half", "hold").catch(() => "cut off");
    await server.untilHolding();
    await server.stop("SIGKILL");
    expect(await pair).toBe("cut off");
    const next = await serveLedger(database.url);
    expect(await next.countNotes()).toEqual(counted(0));
    expect(await next.create("Note", "after")).toEqual(created("after"));
  });

  test("SIGTERM lets a running edit finish, then ends with status 0", async () => {
    const { bodies, server } = await start();
    const edit = server.create("Entry", "hold");
    await server.untilHolding();
    const ended = server.stop("SIGTERM");
    await expect.poll(() => server.statusOf("/readyz").catch(() => "closed"), patiently).toBe("closed");
    server.release();
    expect(await edit).toEqual(created("hold"));
    expect(await ended).toMatchObject({ status: 0 });
    expect(await bodies("entries")).toEqual(["hold"]);
  });

  test("a second signal ends the process without waiting", async () => {
    const { bodies, server } = await start();
    const edit = server.createPair("first half", "hold").catch(() => "cut off");
    await server.untilHolding();
    // A signal just after the first counts as its echo, so they are sent until the process is gone.
    await expect.poll(() => server.child.kill("SIGINT")).toBe(false);
    expect([(await server.ended).status, await edit]).toEqual([130, "cut off"]);
    expect(await bodies("notes")).toEqual([]);
  });

  test("a client that goes away frees its transaction and its connection", async () => {
    const { bodies, server } = await start({ postgres: { pool: { max: 1 } } });
    const client = new AbortController();
    const abandoned = server.createPair("abandoned", "hold", client.signal).catch(() => "left");
    await server.untilHolding();
    client.abort();
    expect(await abandoned).toBe("left");
    expect(await server.create("Note", "next")).toEqual(created("next"));
    expect(await bodies("notes")).toEqual(["next"]);
  });

  test("the log is JSON, ties a failure to its request, and holds no token or row value", async () => {
    const secret = "a secret of at least thirty-two bytes";
    const token = await new SignJWT({}).setProtectedHeader({ alg: "HS256" }).sign(Buffer.from(secret));
    const { server } = await start({ logLevel: "debug", auth: { jwt: { secret } } });
    expect(await server.create("Note", "private value", { token })).toEqual(created("private value"));
    await server.request('{ note(id: "private value") { id } }', {}, { token });
    expect(await server.create("Entry", "fail", { token })).not.toEqual(created("fail"));
    const thrown = await server.create("Entry", "throw", { token });
    expect(thrown).toMatchObject(failed("INTERNAL"));
    expect(JSON.stringify(thrown)).not.toContain("private value");
    const { stderr } = await server.stop();
    const lines = stderr
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    const answered = lines.filter((line) => line.route === "/graphql").map((line) => line.requestId);
    expect(answered).toHaveLength(4);
    expect(lines.findLast((line) => line.level === "error")).toMatchObject({ requestId: answered[3] });
    for (const hidden of ["private value", token, secret]) expect(stderr).not.toContain(hidden);
  });
});
