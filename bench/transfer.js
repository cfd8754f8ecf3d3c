// Times `rowgate import` and `rowgate export` beside sqlite3's .import and psql's \copy, and notes peak memory.
// Usage: node bench/transfer.js [--rounds 3] [--format csv] [--postgres postgres://…]   (after npm run build)
import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { median } from "./report/figures.js";

const { values: flags } = parseArgs({
  options: {
    rounds: { type: "string", default: "3" },
    format: { type: "string", default: "csv" },
    postgres: { type: "string", default: process.env.TEST_DATABASE_URL },
  },
});
const folder = mkdtempSync(join(tmpdir(), "rowgate-transfer-"));
const command = resolve(import.meta.dirname, "../dist/cli/main.js");
const reportMemory =
  'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';
const table = `create table sale (
  id integer primary key, customer text not null, note text, quantity integer not null,
  price numeric(10, 2) not null, sold_at timestamp not null
)`;

function run(program, args) {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd: folder, encoding: "utf8" });
  if (status !== 0) throw error ?? new Error(`${program} failed: ${stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout, megabytes: (Number(stderr) * 1024) / 1e6 };
}

const rowgate = (...args) => run(process.execPath, ["--import", reportMemory, command, ...args]);
const psql = (url, text) => run("psql", [url, "-XAtq", "-v", "ON_ERROR_STOP=1", "-c", text]);

function writeInput(path, count) {
  writeFileSync(path, "id,customer,note,quantity,price,sold_at\n");
  for (let start = 1; start <= count; start += 10_000) {
    const lines = Array.from({ length: 10_000 }, (_, offset) => {
      const id = start + offset;
      const note =
        id % 10 === 0 ? '"Fragile, ""handle"" with care"' : `Order ${(id * 2654435761).toString(36)}`;
      const soldAt = new Date(Date.UTC(2024, 0, 1) + id * 31_000)
        .toISOString()
        .slice(0, 19)
        .replace("T", " ");
      return `${id},Customer ${id % 5003},${note},${id % 17},${((id % 99_991) / 100).toFixed(2)},${soldAt}\n`;
    });
    appendFileSync(path, lines.join(""));
  }
}

function sqliteEngine() {
  const url = join(folder, "sales.db");
  return {
    name: "SQLite",
    url,
    query: (text) => run("sqlite3", [url, text]).stdout,
    load: (path) => run("sqlite3", [url, `.import --csv --skip 1 ${path} sale`]),
    save: (path) =>
      run("sqlite3", ["-csv", "-header", url, `.once ${path}`, "select * from sale order by id"]),
    reset() {
      rmSync(url, { force: true });
      this.query(table);
    },
  };
}

function postgresEngine(server) {
  const name = `rowgate_transfer_${process.pid}`;
  const url = Object.assign(new URL(server), { pathname: `/${name}` }).href;
  psql(server, `create database ${name}`);
  return {
    name: "PostgreSQL",
    url,
    query: (text) => psql(url, text).stdout,
    load: (path) => psql(url, `\\copy sale from '${path}' csv header`),
    save: (path) => psql(url, `\\copy (select * from sale order by id) to '${path}' csv header`),
    reset: () => psql(url, `drop table if exists sale; ${table}`),
    drop: () => psql(server, `drop database ${name} with (force)`),
  };
}

/** The two tools take turns, so that a change in the machine's load falls on both. */
function round(engine, input, count) {
  const output = join(folder, `output.${flags.format}`);
  const checkCount = () => {
    if (Number(engine.query("select count(*) from sale")) !== count) throw new Error("Rows were lost");
  };
  engine.reset();
  const load = engine.load(input);
  checkCount();
  engine.query("vacuum");
  engine.query("analyze");
  const save = engine.save(join(folder, "native.csv"));
  const exported = rowgate("export", engine.url, "Sale", "--output", output, "--overwrite");
  engine.reset();
  const imported = rowgate("import", engine.url, "Sale", flags.format === "csv" ? input : output);
  checkCount();
  return { import: { native: load, own: imported }, export: { native: save, own: exported } };
}

const sizes = [100_000, 1_000_000];
const engines = [sqliteEngine(), ...(flags.postgres ? [postgresEngine(flags.postgres)] : [])];
try {
  for (const count of sizes) writeInput(join(folder, `${count}.csv`), count);
  console.log(
    `A million rows are ${(statSync(join(folder, "1000000.csv")).size / 1e6).toFixed(0)} MB of CSV.\n`,
  );
  console.log(
    "| Engine | Job | 100,000 rows | 1,000,000 rows | Growth | Engine's tool | Ratio | Peak memory |",
  );
  console.log("|---|---|---|---|---|---|---|---|");
  for (const engine of engines) {
    const rounds = Array.from({ length: Number(flags.rounds) }, () =>
      sizes.map((count) => round(engine, join(folder, `${count}.csv`), count)),
    );
    for (const job of ["import", "export"]) {
      const seconds = (size, tool) => median(rounds.map((results) => results[size][job][tool].seconds));
      const [small, large, native] = [seconds(0, "own"), seconds(1, "own"), seconds(1, "native")];
      const peak = Math.max(...rounds.map((results) => results[1][job].own.megabytes));
      const [times, ratios] = [(time) => `${time.toFixed(2)} s`, (ratio) => `${ratio.toFixed(1)}×`];
      const cells = [
        times(small),
        times(large),
        ratios(large / small),
        times(native),
        ratios(large / native),
      ];
      console.log(`| ${[engine.name, job, ...cells, `${peak.toFixed(0)} MB`].join(" | ")} |`);
    }
  }
} finally {
  for (const engine of engines) engine.drop?.();
  rmSync(folder, { recursive: true });
}
