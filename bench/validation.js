// The CPU time of validating each workload's document: by Rowgate's merged visitor, and by graphql's own.
import { parse, validate } from "graphql";
import { validateDocument } from "../dist/graphql/request/validate-document.js";
import { createGateway } from "../dist/index.js";
import { rowgate } from "./contestants/rowgate.js";
import { chinookTables } from "./data/chinook-tables.js";
import { openEngine } from "./data/open-engine.js";
import { median } from "./report/figures.js";
import { markdownTable } from "./report/markdown-table.js";
import { runAndCleanUp } from "./run/clean-up.js";

const rounds = 15;
const documentsInRound = 500;

/** Each document is new, as the rules remember what they have seen. */
function microseconds(check, schema, query) {
  const documents = Array.from({ length: documentsInRound }, () => parse(query));
  const before = process.cpuUsage();
  for (const document of documents) {
    if (check(schema, document).length > 0) throw new Error(`The document is not valid: ${query}`);
  }
  const { user, system } = process.cpuUsage(before);
  return (user + system) / documentsInRound;
}

await runAndCleanUp(async () => {
  const { url } = await (await openEngine("sqlite")).create(chinookTables(1));
  const gateway = await createGateway({ database: url, logLevel: "silent" });
  const rows = Object.entries(rowgate.operations).map(([workload, { query }]) => {
    const times = Array.from({ length: rounds }, () =>
      [validate, validateDocument].map((check) => microseconds(check, gateway.schema, query)),
    ).slice(rounds / 3);
    return [workload, ...[0, 1].map((index) => median(times.map((round) => round[index])).toFixed(0))];
  });
  await gateway.close();
  console.log(markdownTable(["Workload", "graphql, µs", "Rowgate, µs"], rows, 1));
});
