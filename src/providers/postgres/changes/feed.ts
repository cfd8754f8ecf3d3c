import { isDeepStrictEqual } from "node:util";
import { tableId } from "../../../catalog/table-info.js";
import type { Config } from "../../../config/config.js";
import { bind, sql, trusted } from "../../../sql/sql.js";
import type { Feed, TableChange } from "../../feed.js";
import type { Session, Transaction } from "../../session.js";
import { writeArray } from "../codecs/array-literal.js";
import type { Connector } from "../connections/connector.js";
import { requestRoles } from "../connections/row-security.js";
import { servedSchemas } from "../schema/introspect.js";
import { channel, writePayload } from "./feed-messages.js";
import { policyDependencies, schemaVersion, viewDependencies } from "./feed-queries.js";
import { Listener } from "./listener.js";
import { describeSideEffects, readSideEffectRows, type SideEffectRows } from "./side-effects.js";
import { installWatch, isWatched, removeWatch } from "./watch.js";

/** Changes travel by NOTIFY, also to the instance that made them, so that all hear them in commit order. */
export function postgresFeed(connector: Connector, config: Config): Feed {
  const schemas = servedSchemas(config);
  let listening: Listener | undefined;
  // Read with the schema, by the connecting user, so that a writer needs no right to the catalogs.
  let rows: SideEffectRows = { relations: [], functions: [], triggers: [], foreignKeys: [], links: [] };
  let effects = describeSideEffects(rows);
  let effectsWereUsed = false;
  let notifiesInOne = true;
  return {
    start(listener) {
      listening = new Listener(connector, {
        changed(changes) {
          listener.changed(changes.flatMap((change) => [change, ...effects.inherited(change)]));
        },
        missed: listener.missed.bind(listener),
        wanted: listener.wanted.bind(listener),
        warn: listener.warn.bind(listener),
      });
      return listening.connect();
    },
    follow: async () => listening?.follow(),
    unfollow: () => listening?.unfollow(),
    catchUp: async () => listening?.link?.catchUp(),
    async publish(transaction, changes) {
      if (notifiesInOne) await notifyInOne(transaction, changes);
      else
        await notifyEach(
          transaction,
          changes.filter(({ table }) => !effects.watched.has(tableId(table))),
        );
      return () => {
        if (!listening?.link) listening?.listener.changed(changes);
      };
    },
    schemaVersion: (session) => schemaVersion(session, schemas),
    async loadSchema(session) {
      notifiesInOne = await mayNotifyInOne(session, await requestRoles(session, config));
      const read = await readSideEffectRows(session, schemas);
      if (isDeepStrictEqual(read, rows)) return;
      const previous = [effects.triggers, rows.functions];
      [rows, effects] = [read, describeSideEffects(read)];
      // A new trigger or function may have run before it was known here.
      const mayHaveMissed =
        effectsWereUsed && !isDeepStrictEqual([effects.triggers, rows.functions], previous);
      effectsWereUsed = false;
      if (mayHaveMissed) await listening?.resetAll();
    },
    sideEffects() {
      effectsWereUsed = true;
      return Promise.resolve(effects);
    },
    policyDependencies,
    viewDependencies,
    install: (transaction, tables) => installWatch(transaction, schemas[0], tables),
    remove: removeWatch,
    close: async () => listening?.close(),
  };
}

/** One statement, which leaves out the tables that have watch triggers at this moment. */
async function notifyInOne(transaction: Transaction, changes: readonly TableChange[]): Promise<void> {
  const spaces = bind(writeArray(changes.map(({ table }) => table.schema ?? null)));
  const tables = bind(writeArray(changes.map(({ table }) => table.name)));
  const payloads = bind(writeArray(changes.map(writePayload)));
  // One row, as each would count against the request's limit on bytes.
  await transaction.rows(sql`select pg_catalog.count(pg_catalog.pg_notify(${bind(channel)}, payload))
    from unnest(${spaces}::name[], ${tables}::name[], ${payloads}::text[]) as given (space, relation, payload)
    where not ${isWatched(sql`given.space`, sql`given.relation`)}`);
}

/** Whether every role that writes has what `notifyInOne` needs. PUBLIC has it unless it was revoked. */
async function mayNotifyInOne(session: Session, roles: readonly string[]): Promise<boolean> {
  const [row] = await session.rows(sql`
    select bool_and(has_function_privilege(r.oid, 'pg_catalog.pg_notify(text, text)', 'execute')
      and has_table_privilege(r.oid, 'pg_catalog.' || catalog, 'select'))
    from pg_roles r, unnest(array['pg_class', 'pg_namespace', 'pg_trigger']) as catalog
    where r.oid = any (${bind(writeArray(roles))}::oid[]) or rolname = current_user`);
  return row?.[0] === "t";
}

/** The NOTIFY command needs no right at all, but takes one literal at a time. */
async function notifyEach(transaction: Transaction, changes: readonly TableChange[]): Promise<void> {
  for (const payload of changes.map(writePayload)) {
    const literal = `E'${payload.replaceAll(/['\\]/g, "$&$&")}'`;
    // Unlike `rows`, this keeps no prepared statement.
    await transaction.records(trusted(`notify ${channel}, ${literal}`));
  }
}
