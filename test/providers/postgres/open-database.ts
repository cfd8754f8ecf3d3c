import { buildCatalog } from "../../../src/catalog/build-catalog.js";
import type { Config } from "../../../src/config/config.js";
import { Lifetime } from "../../../src/providers/lifetime.js";
import { openPostgres } from "../../../src/providers/postgres/open.js";
import type { ReadOptions, WriteOptions } from "../../../src/providers/provider.js";
import type { Transaction } from "../../../src/providers/session.js";
import { withIntent } from "../../../src/providers/statement.js";
import { trusted, type Sql } from "../../../src/sql/sql.js";
import { postgres, type TestDatabase } from "../../support/engines.js";

const asSql = (statement: Sql | string) => (typeof statement === "string" ? trusted(statement) : statement);

export function found<Item>(item: Item | undefined | null): Item {
  if (item === undefined || item === null) throw new Error("Not found");
  return item;
}

/** A provider on an existing database, with short ways to use it. */
export async function connect(database: TestDatabase, config: Config = {}, url = database.url) {
  const { provider } = await openPostgres(url, config);
  const { tables, warnings } = await provider.introspect().catch(async (error: unknown) => {
    await provider.close();
    throw error;
  });
  const catalog = buildCatalog({ tables, queries: new Map(), config });
  const model = (name: string) =>
    found([...catalog.models.values()].find(({ table }) => table.name === name));
  const column = (table: string, name: string) =>
    found([...model(table).columns.values()].find(({ info }) => info.name === name));
  const write = <Result>(
    work: (transaction: Transaction) => Promise<Result>,
    options?: Partial<WriteOptions>,
  ) => provider.write({ lifetime: new Lifetime(), dryRun: false, ...options }, work);
  return {
    database,
    provider,
    tables,
    warnings,
    model,
    column,
    write,
    table: (name: string) => found(tables.find((table) => table.name === name)),
    storage: (table: string, name: string) => provider.dialect.storage(column(table, name)),
    rows: (statement: Sql | string, options?: Partial<ReadOptions>) =>
      provider.read({ lifetime: new Lifetime(), snapshot: false, ...options }, (session) =>
        session.rows(asSql(statement)),
      ),
    run: (statement: Sql | string, options?: Partial<WriteOptions> & { standsAlone?: boolean }) => {
      const intent = { label: "test", writes: "unknown", standsAlone: options?.standsAlone } as const;
      return write((transaction) => transaction.run(withIntent(asSql(statement), intent)), options);
    },
    close: () => provider.close(),
  };
}

export type Opened = Awaited<ReturnType<typeof connect>>;

export async function openDatabase(script: string, config?: Config, options?: string): Promise<Opened> {
  return connect(await postgres.createDatabase(script, options), config);
}

export function urlAs(url: string, username: string, password: string): string {
  return Object.assign(new URL(url), { username, password }).href;
}

/** Settings under which PostgreSQL spells nearly every value in another way. */
export const awkwardSettings = `do $$ declare setting text; begin
  foreach setting in array array['datestyle = German', 'intervalstyle = sql_standard', 'bytea_output = escape',
    'timezone = ''Pacific/Chatham''', 'extra_float_digits = -3', 'standard_conforming_strings = off']
  loop execute format('alter database %I set %s', current_database(), setting); end loop;
end $$;`;
