import { installWatch } from "../../src/changes/watch-triggers.js";
import { openBackend } from "../../src/gateway/open-backend.js";
import type { GatewayConfig } from "../../src/index.js";
import { createLogger } from "../../src/server/create-logger.js";
import { serveForTest } from "../support/gateway.js";

export const script = `
  create table shelf (id integer primary key, label text not null);
  create table item (
    id integer primary key,
    name text not null,
    stock integer not null default 0,
    shelf_id integer references shelf on delete cascade
  );
  insert into shelf values (1, 'top'), (2, 'bottom');
  insert into item values (1, 'nail', 5, 1), (2, 'screw', 0, null);
`;

export async function serveShop(engine, config: GatewayConfig = {}, more = "") {
  const served = await serveForTest(engine, script + more, config);
  return { ...served, ...editsOn(served) };
}

export function editsOn(served) {
  const mutate = (field: string) => served.data(`mutation { ${field} { __typename } }`);
  return {
    mutate,
    create: (id: number, more = "") =>
      mutate(`createItem(input: { id: ${id}, name: "item ${id}", ${more} })`),
    update: (id: number, set: string) => mutate(`updateItem(key: { id: ${id} }, set: { ${set} })`),
    remove: (id: number) => mutate(`deleteItem(key: { id: ${id} })`),
  };
}

export const items = (where?: string) =>
  `subscription { itemChanges${where ? `(where: ${where})` : ""} { kind nodeId row { id name stock } } }`;

/** An event as "UPDATED 7", with the key that its node id holds. */
export function brief({ kind, nodeId }) {
  return nodeId ? `${kind} ${JSON.parse(Buffer.from(nodeId, "base64url").toString()).slice(2).join()}` : kind;
}

/** The events before that of a last row, which this creates. It shows that nothing else was on its way. */
export async function heard(subscription, create: (id: number) => Promise<unknown>) {
  const id = 900_000 + subscription.events.length;
  await create(id);
  const events = await subscription.takeThrough((event) => brief(event) === `INSERTED ${id}`);
  return events.slice(0, -1).map(brief);
}

/** Watches a database that is being served. The reload is done now, as a later one could send a RESET. */
export async function watchServed({ database, gateway }) {
  await watch(database);
  await gateway.reload();
}

export async function watch(database, config: GatewayConfig = {}) {
  const backend = await openBackend({ ...config, database: database.url }, createLogger("silent"));
  try {
    return await installWatch(backend);
  } finally {
    await backend.close();
  }
}
