import { createHash } from "node:crypto";
import type { TableName } from "../../../catalog/table-info.js";
import { nameOf } from "../../../sql/find-writes.js";
import { foldName, tokenize } from "../../../sql/lexer.js";
import { sql } from "../../../sql/sql.js";
import type { Feed, FeedListener } from "../../feed.js";
import { Lifetime } from "../../lifetime.js";
import type { Session } from "../../session.js";
import { Busy } from "../connections/connection.js";
import type { DatabaseFile } from "../connections/database-file.js";
import { whenFree } from "../connections/when-free.js";
import { LogReader } from "./feed-log.js";
import { readSideEffects, type SqliteSideEffects } from "./side-effects.js";
import { installWatch, removeWatch } from "./watch.js";

const pollIntervalMs = 50;

/** This process's writes are reported directly. Other programs' are read from the watch triggers' log. */
export function sqliteFeed(file: DatabaseFile): Feed {
  let listener: FeedListener | undefined;
  let reader: LogReader | undefined;
  let timer: NodeJS.Timeout | undefined;
  let failing = false;
  let { generation } = file;
  let known: { readonly version: string; readonly effects: SqliteSideEffects } | undefined;

  async function sideEffects(session: Session): Promise<SqliteSideEffects> {
    const version = [file.generation, await session.rows(sql`pragma schema_version`)].join();
    if (known?.version !== version) known = { version, effects: await readSideEffects(session) };
    return known.effects;
  }

  function poll(): void {
    if (!timer || !listener) return;
    try {
      if (!reader?.open) reader = new LogReader(file, listener);
      reader.poll();
      if (failing || generation !== file.generation) listener.missed();
      failing = false;
      generation = file.generation;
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
      generation = file.generation;
      timer = setInterval(pollUnlessBusy, pollIntervalMs).unref();
      await Promise.all([listener?.wanted(true), catchUp()]);
    },
    unfollow() {
      stop();
      void listener?.wanted(false);
    },
    catchUp,
    async publish(transaction, changes) {
      const { watched, withOtherKeys } = await sideEffects(transaction);
      const unlogged = changes.filter(
        ({ table: { name }, replaced }) =>
          !watched.has(name) || (replaced === true && withOtherKeys.has(name)),
      );
      return () => {
        if (watched.size > 0) pollUnlessBusy();
        listener?.changed(unlogged);
      };
    },
    async schemaVersion(session) {
      // Not SQLite's own counter, which may be the same in a database that has been copied over this one.
      const [[definitions] = []] = await session.rows(sql`select group_concat(sql, ';') from sqlite_schema`);
      return [file.generation, createHash("sha256").update(String(definitions)).digest("base64")].join();
    },
    loadSchema() {
      // A version that was read in a transaction that rolled back may be given out again.
      known = undefined;
      return Promise.resolve();
    },
    sideEffects,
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

/** SQLite keeps no list of what a view reads, so this takes every table whose name is in its definition. */
async function viewDependencies(session: Session, view: TableName): Promise<TableName[]> {
  const rows = await session.rows(
    sql`select name, iif(type = 'view', sql, '') from sqlite_schema where type in ('table', 'view')`,
  );
  const objects = new Map(
    rows.map(([name, text]) => [foldName(String(name)), { name: String(name), text: String(text) }]),
  );
  const read = new Set([objects.get(foldName(view.name))]);
  for (const object of read) {
    for (const token of tokenize(object?.text ?? "", "sqlite"))
      read.add(objects.get(foldName(nameOf(token))));
  }
  return [...read].flatMap((object) => (object ? { name: object.name } : []));
}
