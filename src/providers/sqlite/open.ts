import { resolve } from "node:path";
import type { Config } from "../../config/config.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { sql } from "../../sql/sql.js";
import { Lifetime } from "../lifetime.js";
import type { Provider } from "../provider.js";
import { sqliteBlobStore } from "./blobs/blob-store.js";
import { cannotOpen, checkFile } from "./connections/check-file.js";
import { createConnections } from "./connections/connections.js";
import { DatabaseFile, type FileOptions } from "./connections/database-file.js";
import { whenFree } from "./connections/when-free.js";
import { sqliteDialect } from "./dialect.js";
import { introspect } from "./schema/introspect.js";
import { read } from "./read.js";
import { checkStatement, describeQuery } from "./schema/describe-query.js";
import { Inspector } from "./schema/inspector.js";
import { write } from "./write.js";

export async function openSqlite(
  path: string,
  config: Config,
  fileOptions: FileOptions = {},
): Promise<Provider & { readonly file: DatabaseFile }> {
  const { writable } = await checkFile(path);
  const readOnly = config.readOnly === true || !writable;
  const settings = { ...(!readOnly && config.sqlite), path: resolve(path), readOnly };
  const file = await whenFree(new Lifetime(), () => new DatabaseFile(settings, fileOptions)).catch(
    (error: unknown) => {
      throw error instanceof RowgateError ? cannotOpen(path, error.message) : error;
    },
  );

  const warnings: string[] = [];
  if (!writable && !config.readOnly)
    warnings.push("The database file is read-only, so every edit will be refused.");
  if (!readOnly && !file.isWal) {
    warnings.push(
      'The database is not in WAL mode, so reads and writes can block each other. To cure this, set sqlite: { journalMode: "wal" }.',
    );
  }

  const connections = createConnections(file);
  let running = 0;
  let drained: (() => void) | undefined;
  let closed: Promise<void> | undefined;

  async function track<Result>(work: () => Promise<Result>): Promise<Result> {
    if (closed) throw new RowgateError("UNAVAILABLE", "The database has been closed.");
    running++;
    try {
      file.check();
      return await work();
    } finally {
      if (--running === 0) drained?.();
    }
  }

  const inspect = <Result>(work: (inspector: Inspector) => Promise<Result>): Promise<Result> =>
    track(() => Inspector.run(connections, work));

  return {
    dialect: sqliteDialect,
    blobs: sqliteBlobStore,
    file,
    probe: sql`select 1 from sqlite_schema limit 1`,
    get readsLeaveWritersFree() {
      return file.isWal;
    },
    introspect: () => inspect((inspector) => introspect(inspector, warnings)),
    describeQuery: (query) => inspect((inspector) => describeQuery(inspector, query)),
    checkStatement: (statement) => inspect((inspector) => checkStatement(inspector, statement)),
    read: (options, work) => track(() => read(connections, options, work)),
    write: (options, work) => track(() => write(connections, options, work)),
    close: () =>
      (closed ??= new Promise<void>((done) => {
        drained = done;
        if (running === 0) done();
      }).then(() => connections.close())),
  };
}
