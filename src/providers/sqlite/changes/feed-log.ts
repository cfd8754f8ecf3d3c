import { bind, identifier, sql, type Cell, type Sql } from "../../../sql/sql.js";
import { maxRowChanges, type FeedListener, type TableChange } from "../../feed.js";
import type { DatabaseFile } from "../connections/database-file.js";
import { LocalConnection } from "../connections/local-connection.js";
import { logName, type LoggedNames } from "./watch.js";

const log = identifier(logName);

/** Reads what watch triggers have logged, on a connection of its own. Each method may throw `Busy`. */
export class LogReader {
  readonly #connection: LocalConnection;
  #dataVersion: Cell | undefined;
  #schemaVersion: Cell | undefined;
  /** The last entry that was read. Undefined until the first look, which starts from the end. */
  #position: bigint | undefined;
  #tableOf = new Map<Cell | undefined, string>();
  /** Tables with triggers of their own, by which one statement may write a row twice. */
  #rewritten = new Set<Cell | undefined>();

  constructor(
    file: DatabaseFile,
    private readonly listener: FeedListener,
  ) {
    this.#connection = file.connect(
      ({ path }) => new LocalConnection({ path, readOnly: true, role: "reader" }),
    );
  }

  /** False once its file has been lost. */
  get open(): boolean {
    return this.#connection.open;
  }

  /** Costs one pragma unless somebody has committed. */
  poll(): void {
    const version = this.#cell(sql`pragma data_version`);
    if (version === this.#dataVersion) return;
    this.#connection.run(sql`begin`);
    try {
      this.#read();
      this.#dataVersion = version;
    } finally {
      this.#connection.finish("rollback");
    }
  }

  close(): void {
    this.#connection.close();
  }

  #read(): void {
    this.#readSchema();
    const hasLog = this.#tableOf.size > 0;
    const last = BigInt(String((hasLog ? this.#cell(sql`select max(id) from ${log}`) : null) ?? 0));
    const from = this.#position ?? last;
    const entries =
      from < last
        ? this.#connection.rows(sql`select * from ${log} where id > ${bind(from)} order by id`)
        : [];
    this.#position = last;
    // Entries were pruned before they were read, or the log was taken away.
    if (BigInt(entries.length) !== last - from) this.listener.missed();
    else if (entries.length > 0) this.listener.changed(withBulkAsResets(this.#changesOf(entries)));
  }

  #readSchema(): void {
    const version = this.#cell(sql`pragma schema_version`);
    if (version === this.#schemaVersion) return;
    const triggers = this.#connection.rows(
      sql`select name, tbl_name from sqlite_schema where type = 'trigger'`,
    );
    const isOurs = ([name]: Cell[]): boolean => String(name).startsWith("_rowgate_v1_");
    this.#tableOf = new Map(triggers.filter(isOurs).map(([name, table]) => [name, String(table)]));
    this.#rewritten = new Set(triggers.filter((row) => !isOurs(row)).map(([, table]) => table));
    this.#schemaVersion = version;
  }

  #changesOf(entries: readonly Cell[][]): TableChange[] {
    const changes: TableChange[] = [];
    const relinked = new Set<string>();
    const latest = new Map<string, { readonly moment: Cell | undefined; readonly index: number }>();
    for (const [, source, logged, moment, names, ...cells] of entries) {
      const name = this.#tableOf.get(source);
      if (name === undefined) continue;
      const row = JSON.stringify([name, ...cells.map(String)]);
      if (logged === "relink") {
        relinked.add(row);
        continue;
      }
      const { key, links } = JSON.parse(String(names)) as LoggedNames;
      const change: TableChange = {
        table: { name },
        kind: logged as TableChange["kind"],
        key: Object.fromEntries(key.map((column, index) => [column, cells[index] ?? null])),
        kept: relinked.has(row) ? [] : links,
      };
      // julianday('now') stands still during a statement, so this finds a row that its own trigger wrote again.
      const earlier = this.#rewritten.has(name) ? latest.get(row) : undefined;
      const kinds = [change.kind, earlier && earlier.moment === moment && changes[earlier.index]?.kind];
      if (earlier && kinds.every((kind) => kind === "insert" || kind === "update")) {
        changes[earlier.index] = { ...change, kind: kinds.includes("insert") ? "insert" : "update" };
      } else {
        latest.set(row, { moment, index: changes.push(change) - 1 });
      }
    }
    return changes;
  }

  #cell(statement: Sql): Cell | undefined {
    return this.#connection.rows(statement)[0]?.[0];
  }
}

function withBulkAsResets(changes: readonly TableChange[]): TableChange[] {
  const counts = new Map<string, number>();
  for (const { table } of changes) counts.set(table.name, (counts.get(table.name) ?? 0) + 1);
  const bulk = [...counts].filter(([, count]) => count > maxRowChanges).map(([name]) => name);
  return [
    ...changes.filter(({ table }) => !bulk.includes(table.name)),
    ...bulk.map((name) => ({ table: { name }, kind: "reset" as const })),
  ];
}
