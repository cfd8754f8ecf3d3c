import { LRUCache } from "lru-cache";
import { ChildConnection } from "./child-connection.js";
import type { ConnectionSettings } from "./connection.js";
import type { DatabaseFile } from "./database-file.js";
import { LocalConnection } from "./local-connection.js";
import { Pool } from "./pool.js";

/**
 * The connections for one purpose: those in this process, and those in children for statements that may have to
 * be killed.
 */
export interface Pools {
  readonly local: Pool<LocalConnection>;
  readonly child: Pool<ChildConnection>;
}

export interface Connections {
  readonly file: DatabaseFile;
  readonly readers: Pools;
  /** Apart from the readers, so that slow downloads cannot starve queries. */
  readonly streamers: Pools;
  /** Every write first takes the one local writer, even if it runs in a child, so writes form a single queue. */
  readonly writers: Pools;
  /** Statements that overran when they last ran, and so go straight to a child. */
  readonly slowTexts: LRUCache<string, true>;
  close(): Promise<void>;
}

export function createConnections(file: DatabaseFile): Connections {
  const pools = (role: ConnectionSettings["role"], locals: number, children: number): Pools => ({
    local: new Pool(locals, () => file.connect((settings) => new LocalConnection({ ...settings, role }))),
    child: new Pool(children, () => file.connect((settings) => new ChildConnection({ ...settings, role }))),
  });
  const all = {
    readers: pools("reader", 8, 4),
    streamers: pools("reader", 32, 4),
    writers: pools("writer", 1, 1),
  };
  return {
    ...all,
    file,
    slowTexts: new LRUCache({ max: 50 }),
    async close() {
      // A child that closed by itself could apply the old log to a file that has been overwritten.
      file.check();
      await Promise.all(Object.values(all).map(({ child }) => child.close()));
      await Promise.all(Object.values(all).map(({ local }) => local.close()));
      // The last connection to close folds the write-ahead log into the file.
      file.close();
    },
  };
}
