// Times how soon an edit reaches 1,000 subscribers, and what announcing costs a write.
// Run `npm run build` first, then `node bench/changes.js [EDITS]`. BENCH_DATABASE_URL names a server to use.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request } from "node:http";
import { loadavg } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { createClient } from "graphql-ws";
import WebSocket from "ws";
import { numbers } from "./checks/harness.js";
import { rowgate } from "./contestants/rowgate.js";
import { openPostgres } from "./data/open-postgres.js";
import { openSqlite } from "./data/open-sqlite.js";
import { dataOf } from "./load/ask.js";
import { checkEqual } from "./load/check-equal.js";
import { encodeRequest } from "./load/encode-request.js";
import { runLoad } from "./load/run-load.js";
import { median, whole } from "./report/figures.js";
import { runAndCleanUp } from "./run/clean-up.js";
import { startServer } from "./run/start-server.js";

const subscribers = 1000;
const rows = 1000;
const warmUpEdits = 10;
const edits = Number(process.argv[2] ?? 50);
const command = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const tables = [
  "create table item (id integer primary key, name text not null, stock integer not null)",
  "create table other (id integer primary key)",
  `${numbers(rows)} insert into item select i, 'item ' || i, 0 from n`,
];
const update = `mutation ($id: Int!, $stock: Int!) { updateItem(key: { id: $id }, set: { stock: $stock }) { row { stock } } }`;
const changes = `subscription ($where: ItemFilter) { itemChanges(where: $where) { kind nodeId row { id name stock } } }`;
let lastStock = 0;

const serve = (database) => startServer({ node: process.execPath }, rowgate, database);
const urlOf = ({ port }) => `http://127.0.0.1:${port}/graphql`;

/** On Linux. Unlike a delay, it hardly depends on what else the machine does. */
function cpuMs({ pid }) {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(" ");
  return 10 * (Number(fields[13]) + Number(fields[14]));
}

/** Each of these opens one connection, and gives the function that closes it once the subscription is live. */
const transports = {
  async SSE(server, payload, onResult) {
    const headers = { accept: "text/event-stream", "content-type": "application/json" };
    const sent = request(urlOf(server), { method: "POST", headers, agent: false }).end(
      JSON.stringify(payload),
    );
    const [response] = await once(sent, "response");
    let rest = "";
    response.setEncoding("utf8").on("data", (text) => {
      const lines = (rest + text).split("\n");
      rest = lines.pop();
      for (const line of lines) if (line.startsWith("data: {")) onResult(JSON.parse(line.slice(6)));
    });
    return () => response.destroy();
  },
  async "graphql-ws"(server, payload, onResult) {
    const client = createClient({ url: urlOf(server).replace("http", "ws"), webSocketImpl: WebSocket });
    client.subscribe(payload, { next: onResult, error: console.error, complete() {} });
    await client.iterate({ query: "{ __typename }" }).next();
    return () => client.dispose();
  },
};

/** From just before each edit is sent to each subscriber's having parsed its event. */
async function measureDelay(writer, reader, subscribe, whereOf) {
  const delays = [];
  const closers = [];
  let current;
  const onResult = ({ data }) => {
    checkEqual(data.itemChanges.row, { id: 1, name: "item 1", stock: lastStock });
    delays.push(performance.now() - current.sent);
    if (--current.waiting === 0) current.done();
  };
  while (closers.length < subscribers) {
    const payloads = Array.from({ length: 50 }, (_, index) => ({
      query: changes,
      variables: { where: whereOf(closers.length + index) },
    }));
    closers.push(...(await Promise.all(payloads.map((payload) => subscribe(reader, payload, onResult)))));
  }
  let cpuBefore;
  for (let edit = 0; edit < warmUpEdits + edits; edit++) {
    if (edit === warmUpEdits) [delays.length, cpuBefore] = [0, cpuMs(reader)];
    const body = JSON.stringify({ query: update, variables: { id: 1, stock: ++lastStock } });
    const reached = new Promise(
      (done) => (current = { done, waiting: subscribers, sent: performance.now() }),
    );
    const response = await fetch(urlOf(writer), {
      method: "POST",
      headers: { "content-type": "application/json" },
      body,
    });
    await Promise.all([response.json(), reached]);
  }
  const cpu = (cpuMs(reader) - cpuBefore) / edits;
  await Promise.all(closers.map((close) => close()));
  delays.sort((a, b) => a - b);
  return [...[0.5, 0.99].map((share) => delays[Math.floor(share * delays.length)]), cpu].map(whole);
}

/** Updates a second through one server for each setting. The settings take turns, round by round. */
async function measureWrites(create) {
  const settings = [];
  for (const title of ["no subscriber", "a subscriber", "watch triggers"]) {
    const database = await create(tables);
    if (title === "watch triggers")
      execFileSync(process.execPath, [command, "watch", "install", database.url]);
    const server = await serve(database);
    if (title === "a subscriber")
      await transports.SSE(server, { query: "subscription { otherChanges { kind } }" }, () => {});
    settings.push({ title, server, rates: [] });
  }
  function next() {
    const stock = ++lastStock;
    return {
      request: encodeRequest({ query: update, variables: { id: 1 + (stock % rows), stock } }),
      check: (response) => checkEqual(dataOf(response).updateItem.row, { stock }),
    };
  }
  for (let round = 0; round < 3; round++) {
    for (const { server, rates } of settings) {
      rates.push(
        (await runLoad(server.port, next, { connections: 16, seconds: 2, leadIn: round === 0 ? 2 : 0.2 }))
          .rate,
      );
    }
  }
  await Promise.all(settings.map(({ server }) => server.stop()));
  return settings.map(({ title, rates }) => `${title} ${whole(median(rates))}`).join(", ");
}

await runAndCleanUp(async () => {
  for (const [engine, open] of Object.entries({ SQLite: openSqlite, PostgreSQL: openPostgres })) {
    const { version, create } = await open();
    const database = await create(tables);
    const writer = await serve(database);
    const reader = engine === "PostgreSQL" ? await serve(database) : writer;
    for (const [transport, filters, whereOf] of [
      ["SSE", "no filter", () => undefined],
      ["graphql-ws", "no filter", () => undefined],
      ["graphql-ws", "a filter each", (index) => ({ id: { in: [1, -index] } })],
    ]) {
      const [p50, p99, cpu] = await measureDelay(writer, reader, transports[transport], whereOf);
      console.log(
        `${engine} ${version}, ${transport}, ${filters}: p50 ${p50} ms, p99 ${p99} ms, server CPU ${cpu} ms an edit, load average ${loadavg()[0].toFixed(1)}`,
      );
      await sleep(200);
    }
    await Promise.all([writer.stop(), reader.stop()]);
    console.log(
      `${engine} updates a second: ${await measureWrites(create)}; load average ${loadavg()[0].toFixed(1)}`,
    );
  }
});
