// How quickly, and in how much memory, oversized requests are refused under the default limits.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { measureOnEachEngine, numbers } from "./checks/harness.js";

const statements = [
  "create table parent (id integer primary key, story text)",
  "create table child (id integer primary key, parent_id integer references parent, name text)",
  "create index child_parent on child (parent_id)",
  `insert into parent ${numbers(1000)} select i, '${"x".repeat(500_000)}' from n`,
  `insert into child ${numbers(1_000_000)} select i, 1 + (i - 1) / 1000, 'child ' || i from n`,
];

const repeat = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join(" ");
const document = (query) => JSON.stringify({ query });
const filter = (where) =>
  `{"query":"query ($where: ChildFilter) { children(where: $where) { totalCount } }","variables":{"where":${where}}}`;

const bodies = {
  "deep selections": document("{a".repeat(7e6)),
  "many fields": document(`{${" id".repeat(5e6)}}`),
  "many conditions in a document": document(
    `{ children(where: { or: [${"{ id: { eq: 1 } } ".repeat(36_000)}] }) { totalCount } }`,
  ),
  comments: document(`${"#\n".repeat(5e6)}{ __typename }`),
  "doubling fragments": document(
    `{ ...f0 } ${repeat(40, (n) => `fragment f${n} on Query { ...f${n + 1} ...f${n + 1} }`)}`,
  ),
  "a repeated field": document(`{ ${"child(id: 1) { id } ".repeat(2400)} }`),
  "deep variables": filter("[".repeat(8e6) + "]".repeat(8e6)),
  "many objects": filter(`{"or":[${"{},".repeat(5e6)}{}]}`),
  "many conditions": filter(`{"or":[${'{"id":{"eq":1.0}},'.repeat(85_000)}{}]}`),
  "a large body": document(" ".repeat(20e6)),
  "a million rows": document(
    "{ parents(first: 1000) { nodes { children(first: 1000) { nodes { id name } } } } }",
  ),
  "a circle of relations": document(
    "{ children(first: 1000) { nodes { parent { children(first: 1000) { nodes { parent { children(first: 1000) { nodes { id } } } } } } } } }",
  ),
  "500 MB of text": document("{ parents(first: 1000) { nodes { story } } }"),
  "one text 4,000 times": document(`{ parent(id: 1) { ${repeat(4000, (n) => `a${n}: story`)} } }`),
  "many edits": JSON.stringify({
    query: "mutation ($edits: [Edit!]!) { applyEdits(edits: $edits) { errors { code } } }",
    variables: { edits: Array.from({ length: 85_000 }, (_, id) => ({ createChild: { id } })) },
  }),
};

await measureOnEachEngine(
  statements,
  ["Request", "Limit", "ms", "Peak MB so far"],
  async ({ server, post }) => {
    const results = [];
    for (const [title, body] of Object.entries(bodies)) {
      const started = performance.now();
      const { errors } = await post(body);
      const milliseconds = performance.now() - started;
      assert.equal(errors?.[0].extensions.code, "LIMIT_EXCEEDED", `${title}: ${JSON.stringify(errors)}`);
      const peak = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, "utf8"))[1] / 1024;
      results.push([
        title,
        /limits\.(\w+)/.exec(errors[0].message)[1],
        milliseconds.toFixed(0),
        peak.toFixed(0),
      ]);
    }
    return results;
  },
);
