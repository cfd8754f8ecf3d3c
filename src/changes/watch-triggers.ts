import type { Backend } from "../backend/backend.js";
import type { Model } from "../catalog/model.js";
import { tableId } from "../catalog/table-info.js";
import type { Feed } from "../providers/feed.js";
import { Lifetime } from "../providers/lifetime.js";
import type { OpenDatabase } from "../providers/open-provider.js";
import type { Transaction } from "../providers/session.js";
import { Dependencies } from "./dependencies.js";

/** Adds triggers to every served table, all or nothing. */
export async function installWatch(backend: Backend): Promise<{ watched: Model[]; skipped: Model[] }> {
  const models = [...backend.catalog.models.values()].filter(
    ({ kind, table }) => kind === "table" && !table.insertOnly,
  );
  const tables = models.map((model) => ({ table: model.table, links: linksOf(backend, model) }));
  const left = await alter(backend, (feed, transaction) => feed.install(transaction, tables));
  const isSkipped = ({ table }: Model): boolean => left.map(tableId).includes(tableId(table));
  return { watched: models.filter((model) => !isSkipped(model)), skipped: models.filter(isSkipped) };
}

/** Tells whether there was anything to remove. */
export function removeWatch(database: OpenDatabase): Promise<boolean> {
  return alter(database, (feed, transaction) => feed.remove(transaction));
}

function alter<Result>(
  { provider, feed }: OpenDatabase,
  work: (feed: Feed, transaction: Transaction) => Promise<Result>,
): Promise<Result> {
  return provider.write({ lifetime: new Lifetime(), dryRun: false }, (transaction) =>
    work(feed, transaction),
  );
}

/** The columns of foreign keys, and those that the roles' rules read. */
function linksOf(backend: Backend, model: Model): string[] {
  const dependencies = new Dependencies();
  for (const role of Object.keys(backend.config.roles ?? {})) {
    dependencies.addFilter(model, backend.viewOf(role).models.get(model.name)?.read?.where);
  }
  return [
    ...new Set([...model.table.foreignKeys.flatMap(({ columns }) => columns), ...dependencies.own.names]),
  ];
}
