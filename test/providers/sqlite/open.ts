import Sqlite from "better-sqlite3";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { buildCatalog } from "../../../src/catalog/build-catalog.js";
import { findModel } from "../../../src/catalog/find-model.js";
import type { Config } from "../../../src/config/config.js";
import { Lifetime } from "../../../src/providers/lifetime.js";
import type { ReadOptions, WriteOptions } from "../../../src/providers/provider.js";
import type { Transaction } from "../../../src/providers/session.js";
import { Busy } from "../../../src/providers/sqlite/connections/connection.js";
import { openSqlite } from "../../../src/providers/sqlite/open.js";
import { identifier, sql, type Sql } from "../../../src/sql/sql.js";
import type { Value } from "../../../src/values/value-type.js";
import { folderWith } from "../../support/command.js";
import { gate } from "../../support/time.js";

/** SQL for a table `n(i)` of the numbers from 1, to put before an insert. */
export const counting = (last: number) =>
  `with recursive n(i) as (select 1 union all select i + 1 from n where i < ${String(last)})`;

/** Settles when some work next finds the file locked, and so begins to wait. */
export function nextLockWait(): Promise<void> {
  const { pass, passed } = gate();
  // Every such wait begins with a new `Busy`, whose constructor calls this one.
  class Noticed extends Error {
    constructor(...args) {
      super(...args);
      pass();
    }
  }
  Object.setPrototypeOf(Busy, Noticed);
  onTestFinished(() => void Object.setPrototypeOf(Busy, Error));
  return passed;
}

/** A provider on a new file, with a bare connection beside it that plays another program. */
export async function open(script: string, config: Config = {}) {
  const path = join(folderWith(), "test.sqlite");
  const other = new Sqlite(path);
  other.exec(`pragma synchronous = off; pragma foreign_keys = off; ${script}`);
  const provider = await openSqlite(path, config);
  onTestFinished(async () => {
    other.close();
    await provider.close();
  });
  const { tables, warnings } = await provider.introspect();
  const catalog = buildCatalog({ tables, queries: new Map(), config });
  const model = (name: string) => findModel(catalog.models.values(), name);
  const rows = (statement: Sql, options: Partial<ReadOptions> = {}) =>
    provider.read({ lifetime: new Lifetime(), snapshot: false, ...options }, (session) =>
      session.rows(statement),
    );
  const write = <Result>(
    work: (transaction: Transaction) => Promise<Result>,
    options: Partial<WriteOptions> = {},
  ) => provider.write({ lifetime: new Lifetime(), dryRun: false, ...options }, work);
  const plain = (query: string) => other.prepare(query).pluck().all();

  /** The column `v` of the table `t(id, v)`. */
  function subject() {
    const column = model("t").columns.get("v");
    if (!column) throw new Error("The script must create t(id, v)");
    const storage = provider.dialect.storage(column);
    const v = identifier("v");
    const ids = async (rest: Sql) => (await rows(sql`select id from t ${rest}`)).map(([id]) => Number(id));
    const decoded = async ({ expression, decode } = storage.select(v)) =>
      (await rows(sql`select ${expression} from t order by id`)).map(([cell = null]) =>
        cell === null ? null : decode(cell),
      );
    return {
      column,
      storage,
      v,
      values: decoded,
      ids,
      matching: (condition: Sql) => ids(sql`where ${condition} order by id`),
      sorted: () => ids(sql`order by ${storage.sortKey(v)}, id`),
      insert: (value: Value) =>
        write((transaction) =>
          transaction.run(sql`insert into t (v) values (${storage.bind(storage.encode(value))})`),
        ),
    };
  }

  const planOf = async (statement: Sql) =>
    (await rows(sql`explain query plan ${statement}`)).map((row) => String(row[3])).join("\n");

  return { path, other, provider, tables, warnings, model, rows, write, plain, subject, planOf };
}

/** Opens `t(id, v)` with `v` declared so, and holding these SQL literals. */
export async function openColumn(declaration: string, literals: readonly string[] = [], config: Config = {}) {
  const inserts = literals.map((literal) => `insert into t (v) values (${literal});`).join("");
  const database = await open(
    `create table t (id integer primary key, v ${declaration}); ${inserts}`,
    config,
  );
  return { ...database, ...database.subject() };
}
