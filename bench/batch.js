// What a large applyEdits costs, beside a small one and beside the bare driver.
import assert from "node:assert/strict";
import Sqlite from "better-sqlite3";
import pg from "pg";
import { interleaved, measureOnEachEngine } from "./checks/harness.js";

const statements = [
  "create table item (id integer primary key, name varchar(40) not null, price numeric(10, 2), stock integer)",
];
const query = "mutation ($edits: [Edit!]!) { applyEdits(edits: $edits) { errors { message } } }";
const items = (count) =>
  Array.from({ length: count }, (_, id) => ({
    id,
    name: `Item ${id}`,
    price: `${id % 500}.25`,
    stock: id % 70,
  }));

const drivers = {
  async postgres(url) {
    const client = new pg.Client(url);
    await client.connect();
    return {
      clear: () => client.query("truncate item"),
      close: () => client.end(),
      async insert(rows) {
        await client.query("begin");
        for (const values of rows)
          await client.query({ name: "insert", text: "insert into item values ($1, $2, $3, $4)", values });
        await client.query("commit");
      },
    };
  },
  sqlite(url) {
    const database = new Sqlite(url);
    const insert = database.prepare("insert into item values (?, ?, ?, ?)");
    return {
      clear: () => database.exec("delete from item"),
      close: () => database.close(),
      insert: database.transaction((rows) => rows.forEach((values) => insert.run(values))),
    };
  },
};

const head = ["1,000, ms", "10,000, ms", "Ratio", "Bare driver, 10,000, ms", "Ratio to it"];
await measureOnEachEngine(statements, head, async ({ database, ask }) => {
  const driver = await drivers[database.engine](database.url);
  const batch = (count) => {
    const body = JSON.stringify({
      query,
      variables: { edits: items(count).map((createItem) => ({ createItem })) },
    });
    return async () => assert.deepEqual((await ask(body)).applyEdits.errors, []);
  };
  const rows = items(10_000).map(Object.values);
  const [small, large, bare] = await interleaved(
    12,
    [batch(1000), batch(10_000), () => driver.insert(rows)],
    driver.clear,
  );
  await driver.close();
  return [
    [
      small.toFixed(0),
      large.toFixed(0),
      (large / small).toFixed(1),
      bare.toFixed(0),
      (large / bare).toFixed(1),
    ],
  ];
});
