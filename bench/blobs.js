// Times large blobs on each kind of storage, on Linux. Run `npm run build` first, then
//   TEST_DATABASE_URL=postgres://… node bench/blobs.js [ROUNDS] [STORAGE…]
// Each figure comes from a new process, so that no cache is warm and its peak memory is its own.
import { fork } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import Database from "better-sqlite3";
import pg from "pg";
import { median } from "./report/figures.js";

const mebibyte = 1024 * 1024;
const sizes = { 1: 20, 2: 200, 3: 2 };
// It repeats within the window of PostgreSQL's compression.
const block = Buffer.alloc(mebibyte, Buffer.concat([randomBytes(256), Buffer.alloc(512)]));

const storages = {
  sqlite: { type: "blob" },
  "sqlite-wal": { type: "blob", setUp: "pragma journal_mode = wal" },
  bytea: { type: "bytea", setUp: "alter table file alter body set storage external" },
  compressed: { type: "bytea" },
  "large-object": { type: "oid", value: "lo_from_bytea(0, $2)", bytes: "lo_get(body)" },
};

async function connect(url) {
  if (!url.startsWith("postgres")) {
    const file = new Database(url);
    const query = (text, values = []) => {
      const statement = file.prepare(text.replace(/\$\d/g, "?"));
      return statement.reader ? statement.all(values) : statement.run(values);
    };
    return { query, end: () => file.close() };
  }
  const client = new pg.Client(url);
  await client.connect();
  return client;
}

async function run(url, text, values) {
  const connection = await connect(url);
  await connection.query(text, values);
  await connection.end();
}

async function seconds(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

async function child(role, url, bytes) {
  if (role === "driver") {
    const connection = await connect(url);
    process.send(await seconds(() => connection.query(`select ${bytes} from file where id = 2`)));
    return;
  }
  const { createGateway } = await import("../dist/index.js");
  // So that a busy machine gives slow figures, and not none.
  const gateway = await createGateway({ database: url, logLevel: "error", limits: { timeoutMs: 120_000 } });
  // `resourceUsage().maxRSS` would start from the size of the parent.
  const peak = () => /VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1] * 1024;
  process.on("message", () => process.send({ now: process.memoryUsage.rss(), peak: peak() }));
  process.send((await gateway.listen({ port: 0 })).url);
}

async function withChild(parameters, use) {
  const started = fork(fileURLToPath(import.meta.url), ["--child", ...parameters]);
  try {
    return await use((await once(started, "message"))[0], started);
  } finally {
    started.kill();
  }
}

async function graphql(url, query) {
  const headers = { "content-type": "application/json" };
  const { data, errors } = await (
    await fetch(url, { method: "POST", headers, body: JSON.stringify({ query }) })
  ).json();
  if (errors) throw new Error(errors[0].message);
  return data;
}

async function transfer(url, method, mebibytes) {
  const sent = request(url, { method });
  Readable.from(Array(method === "PUT" ? mebibytes : 0).fill(block)).pipe(sent);
  const [response] = await once(sent, "response");
  let length = 0;
  await once(
    response.on("data", (chunk) => (length += chunk.length)),
    "end",
  );
  const expected = method === "PUT" ? [204, 0] : [200, mebibytes * mebibyte];
  if (String([response.statusCode, length]) !== String(expected))
    throw new Error(`${method} gave ${response.statusCode}`);
}

async function readInChunks(url, { id, length }) {
  for (let offset = 0; offset < length; offset += mebibyte) {
    const { blob } = await graphql(
      url,
      `{ blob(id: "${id}") { read(offset: ${offset}, size: ${mebibyte}) } }`,
    );
    if (Buffer.byteLength(blob.read, "base64") !== mebibyte) throw new Error("A chunk is short");
  }
}

/** Runs `use` on a server that has loaded its code on a small blob. Also gives the growth of its peak memory. */
function withServer(database, use) {
  return withChild(["server", database], async (url, server) => {
    const { nodes } = (await graphql(url, "{ files { nodes { body { id url length } } } }")).files;
    const [small, large, warmUp] = nodes.map(({ body }) => body);
    await readInChunks(url, warmUp);
    for (const method of ["GET", "PUT"]) await transfer(warmUp.url, method, sizes[3]);
    const memory = async () => (server.send("memory"), (await once(server, "message"))[0]);
    const before = await memory();
    const result = await use({ url, small, large });
    return [result, ((await memory()).peak - before.now) / 1e6];
  });
}

async function round(database, { bytes = "body" }) {
  const driver = await withChild(["driver", database, bytes], (time) => time);
  const move = (large, method) => seconds(() => transfer(large.url, method, sizes[2]));
  const [[download, again], downloadMB] = await withServer(database, async ({ large }) => [
    await move(large, "GET"),
    await move(large, "GET"),
  ]);
  const [read20] = await withServer(database, ({ url, small }) => seconds(() => readInChunks(url, small)));
  const [read200] = await withServer(database, ({ url, large }) => seconds(() => readInChunks(url, large)));
  const [upload, uploadMB] = await withServer(database, ({ large }) => move(large, "PUT"));
  const ratios = { readRatio: read200 / read20, downloadRatio: download / driver };
  return { read20, read200, driver, download, again, upload, ...ratios, downloadMB, uploadMB };
}

async function measure(storage, rounds) {
  const server = process.env.TEST_DATABASE_URL;
  const name = `rowgate_bench_${randomBytes(4).toString("hex")}`;
  const folder = storage.type === "blob" ? mkdtempSync(join(tmpdir(), name)) : undefined;
  if (!folder && !server) throw new Error("Set TEST_DATABASE_URL to a PostgreSQL server");
  if (!folder) await run(server, `create database ${name}`);
  const database = folder
    ? join(folder, "blobs.db")
    : Object.assign(new URL(server), { pathname: `/${name}` }).href;
  try {
    await run(database, `create table file (id integer primary key, body ${storage.type})`);
    if (storage.setUp) await run(database, storage.setUp);
    for (const [id, size] of Object.entries(sizes)) {
      const values = [Number(id), Buffer.alloc(size * mebibyte, block)];
      await run(database, `insert into file values ($1, ${storage.value ?? "$2"})`, values);
    }
    const results = [];
    while (results.length < rounds) results.push(await round(database, storage));
    const medianOf = (key) => median(results.map((result) => result[key]));
    return Object.fromEntries(
      Object.keys(results[0]).map((key) => [key, Number(medianOf(key).toPrecision(3))]),
    );
  } finally {
    if (folder) rmSync(folder, { recursive: true });
    else await run(server, `drop database ${name} with (force)`);
  }
}

const [first = "3", ...rest] = process.argv.slice(2);
if (first === "--child") {
  await child(...rest);
} else {
  const medians = {};
  for (const name of rest.length > 0 ? rest : Object.keys(storages))
    medians[name] = await measure(storages[name], Number(first));
  console.table(medians);
}
