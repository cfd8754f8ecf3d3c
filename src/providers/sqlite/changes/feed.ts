import { resolve } from "node:path";
import { sql } from "../../../sql/sql.js";
import type { Feed, FeedListener } from "../../feed.js";
import { Lifetime } from "../../lifetime.js";
import { Busy } from "../connections/connection.js";
import { whenFree } from "../connections/when-free.js";
import { LogReader } from "./feed-log.js";
import { viewDependencies } from "./feed-queries.js";
import { installWatch, removeWatch, watchedTables } from "./watch.js";

const pollIntervalMs = 50;

/** This process's writes are reported directly. Other programs' are read from the watch triggers' log. */
export function sqliteFeed(file: string): Feed {
  const path = resolve(file);
  let listener: FeedListener | undefined;
  let reader: LogReader | undefined;
  let timer: NodeJS.Timeout | undefined;
  let failing = false;

  function poll(): void {
    if (!timer || !listener) return;
    try {
      (reader ??= new LogReader(path, listener)).poll();
      if (failing) listener.missed();
      failing = false;
    } catch (error) {
      if (error instanceof Busy) throw error;
      if (!failing) listener.warn("The log of changes cannot be read, and will be tried again", error);
      failing = true;
    }
  }

  function pollUnlessBusy(): void {
    try {
      poll();
    } catch {
      // The next poll finds the same entries.
    }
  }

  function stop(): void {
    clearInterval(timer);
    reader?.close();
    timer = reader = undefined;
  }

  const catchUp = (): Promise<void> => whenFree(new Lifetime(), poll).catch(() => listener?.missed());

  return {
    start: (given) => (listener = given).wanted(false),
    async follow() {
      timer = setInterval(pollUnlessBusy, pollIntervalMs).unref();
      await Promise.all([listener?.wanted(true), catchUp()]);
    },
    unfollow() {
      stop();
      void listener?.wanted(false);
    },
    catchUp,
    async publish(transaction, changes) {
      const watched = await watchedTables(transaction);
      return () => {
        if (watched.size > 0) pollUnlessBusy();
        listener?.changed(changes.filter(({ table }) => !watched.has(table.name)));
      };
    },
    schemaVersion: async (session) => (await session.rows(sql`pragma schema_version`)).join(),
    async triggers(session) {
      const rows = await session.rows(
        sql`select tbl_name, sql from sqlite_schema where type = 'trigger' and name not glob '_rowgate*'`,
      );
      return rows.map(([name, text]) => ({
        table: String(name),
        events: /\s(insert|update|delete)\s+o[nf]\b/.exec(String(text).toLowerCase())?.slice(1) ?? [
          "insert",
          "update",
          "delete",
        ],
        text: String(text),
      }));
    },
    policyDependencies: () => Promise.resolve(undefined),
    viewDependencies,
    install: installWatch,
    remove: removeWatch,
    close() {
      stop();
      return Promise.resolve();
    },
  };
}
