import { createServer } from "node:http";
import { floorStatements } from "./floor-statements.js";
import { engine, listen, openFile, openPool } from "./shared.js";

const statements = floorStatements[engine];

async function onPostgres() {
  const pool = await openPool();
  return async (name, variables) => {
    const values = Object.values(variables);
    return (await pool.query({ name, text: statements[name], values, rowMode: "array" })).rows[0][0];
  };
}

async function onSqlite() {
  const database = await openFile();
  const prepared = new Map(
    Object.entries(statements).map(([name, text]) => [name, database.prepare(text).pluck()]),
  );
  // A write must run to its end, as SQLite checkpoints its log only then.
  return (name, variables) => prepared.get(name).all(variables)[0];
}

const run = await (engine === "postgres" ? onPostgres() : onSqlite());

listen(
  createServer((request, response) => {
    const chunks = [];
    request.on("data", (chunk) => chunks.push(chunk));
    request.on("end", async () => {
      const { query, variables } = JSON.parse(Buffer.concat(chunks));
      const body = `{"data":${await run(query, variables)}}`;
      response.writeHead(200, {
        "content-type": "application/json",
        "content-length": Buffer.byteLength(body),
      });
      response.end(body);
    });
  }),
);
