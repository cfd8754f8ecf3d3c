// Serves a generated CSV file and reports the start, the peak memory and a few queries: node bench/sources.js [ROWS]
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createGateway } from "../dist/index.js";
import { median } from "./report/figures.js";

const count = Number(process.argv[2] ?? 1_000_000);
const folder = mkdtempSync(join(tmpdir(), "rowgate-bench-"));
const path = join(folder, "sales.csv");

const line = (id) =>
  `${id},customer ${id % 9973},${(id * 7919) % 100_000}.${(id % 90) + 10},2024-0${(id % 9) + 1}-1${id % 10}\n`;
writeFileSync(path, "id,customer,price,day\n");
for (let start = 0; start < count; start += 1000) {
  appendFileSync(
    path,
    Array.from({ length: Math.min(1000, count - start) }, (_, index) => line(start + index)).join(""),
  );
}

async function timed(work) {
  const start = performance.now();
  const result = await work();
  return { result, ms: Math.round(performance.now() - start) };
}

const queries = {
  "first page": "{ sales { nodes { id customer price day } } }",
  "last rows by offset": `{ sales(offset: ${count - 100}) { nodes { id customer price day } } }`,
  "filtered count": `{ sales(where: { customer: { eq: "customer 7" } }) { totalCount } }`,
  "top 100 by price": "{ sales(orderBy: { price: DESC }) { nodes { id price } } }",
};

try {
  const opened = await timed(() =>
    createGateway({ database: path, logLevel: "silent", limits: { timeoutMs: 120_000 } }),
  );
  const gateway = opened.result;
  async function run(query) {
    const { result, ms } = await timed(() => gateway.execute(query));
    if (result.errors) throw new Error(result.errors[0].message);
    return ms;
  }
  const figures = { rows: count, "file, MB": Math.round(statSync(path).size / 1e6), "start, ms": opened.ms };
  for (const [name, query] of Object.entries(queries)) {
    const times = [];
    for (let round = 0; round < 5; round++) times.push(await run(query));
    figures[`${name}, ms`] = median(times);
  }
  appendFileSync(path, line(count));
  figures["first page after a change, ms"] = await run(queries["first page"]);
  figures["peak memory, MB"] = Math.round((process.resourceUsage().maxRSS * 1024) / 1e6);
  figures["processor time, s"] = Math.round((process.cpuUsage().user + process.cpuUsage().system) / 1e6);
  await gateway.close();
  console.table(figures);
} finally {
  rmSync(folder, { recursive: true });
}
