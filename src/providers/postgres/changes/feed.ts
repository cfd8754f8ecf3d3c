import type { Config } from "../../../config/config.js";
import { bind, sql } from "../../../sql/sql.js";
import type { Feed } from "../../feed.js";
import { writeArray } from "../codecs/array-literal.js";
import { Listener } from "./listener.js";
import { channel, writePayload } from "./feed-messages.js";
import { policyDependencies, schemaVersion, triggers, viewDependencies } from "./feed-queries.js";
import { servedSchemas } from "../schema/introspect.js";
import { installWatch, isWatched, removeWatch } from "./watch.js";

/** Changes travel by NOTIFY, also to the instance that made them, so that all hear them in commit order. */
export function postgresFeed(url: string, config: Config): Feed {
  const schemas = servedSchemas(config);
  let listening: Listener | undefined;
  return {
    start(listener) {
      listening = new Listener(config.postgres?.listenUrl ?? url, listener);
      return listening.connect();
    },
    follow: async () => listening?.follow(),
    unfollow: () => listening?.unfollow(),
    catchUp: async () => listening?.link?.catchUp(),
    async publish(transaction, changes) {
      const spaces = bind(writeArray(changes.map(({ table }) => table.schema ?? null)));
      const tables = bind(writeArray(changes.map(({ table }) => table.name)));
      const payloads = bind(writeArray(changes.map(writePayload)));
      await transaction.rows(sql`select pg_catalog.pg_notify(${bind(channel)}, payload)
        from unnest(${spaces}::name[], ${tables}::name[], ${payloads}::text[]) as given (space, relation, payload)
        where not ${isWatched(sql`given.space`, sql`given.relation`)}`);
      return () => {
        if (!listening?.link) listening?.listener.changed(changes);
      };
    },
    schemaVersion: (session) => schemaVersion(session, schemas),
    triggers,
    policyDependencies,
    viewDependencies,
    install: (transaction, tables) => installWatch(transaction, schemas[0], tables),
    remove: removeWatch,
    close: async () => listening?.close(),
  };
}
