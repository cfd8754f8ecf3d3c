// Whether a page costs the same wherever it is in a table of a million rows.
import assert from "node:assert/strict";
import { interleaved, measureOnEachEngine, numbers } from "./checks/harness.js";

const rows = 1_000_000;
const statements = [
  "create table owner (id integer primary key)",
  "create table item (id integer primary key, owner_id integer not null references owner, score integer not null, label text)",
  `insert into owner ${numbers(90_001)} select i from n`,
  // Owner 1 has every tenth item, and each other owner has ten. A tenth of the labels are NULL.
  `insert into item ${numbers(rows)} select i, case when i % 10 = 0 then 1 else 2 + (i - 1 - i / 10) / 10 end,
     (i % 100003) * 7919 % 100003, case when i % 10 <> 3 then 'label ' || ((i % 200003) * 7919 % 200003) end from n`,
  "create index item_score on item (score, id)",
  "create index item_label on item (label, id)",
  "create index item_owner on item (owner_id, id)",
];

const page = `query ($order: [ItemOrderBy!], $first: Int, $last: Int, $after: String) {
  items(orderBy: $order, first: $first, last: $last, after: $after) { nodes { id score label } pageInfo { startCursor hasNextPage } }
}`;
const children = "query ($id: Int!) { owner(id: $id) { items(first: 10) { nodes { id label } } } }";

await measureOnEachEngine(
  statements,
  ["Case", "First or small, ms", "Last or large, ms", "Ratio"],
  async ({ ask }) => {
    const results = [];
    const compare = async (title, works) => {
      const [near, far] = await interleaved(450, works);
      results.push([title, near.toFixed(2), far.toFixed(2), (far / near).toFixed(2)]);
    };
    for (const [title, order] of [
      ["Order by the key", []],
      ["By a required column", [{ score: "ASC" }]],
      ["By a nullable column, NULLs last", [{ label: "ASC" }]],
      ["By a nullable column, NULLs first", [{ label: "DESC" }]],
    ]) {
      const after = (await ask({ query: page, variables: { order, last: 101 } })).items.pageInfo.startCursor;
      const fetchPage = (cursor) => async () => {
        const { items } = await ask({ query: page, variables: { order, first: 100, after: cursor } });
        assert.deepEqual([items.nodes.length, items.pageInfo.hasNextPage], [100, cursor === undefined]);
      };
      await compare(title, [fetchPage(undefined), fetchPage(after)]);
    }
    const fetchChildren = (id) => async () =>
      assert.equal((await ask({ query: children, variables: { id } })).owner.items.nodes.length, 10);
    await compare("First 10 children, of 10 and of 100,000", [fetchChildren(50_000), fetchChildren(1)]);
    return results;
  },
);
