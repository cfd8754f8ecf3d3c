import type { Database } from "better-sqlite3";
import type { Cell, Sql } from "../../../sql/sql.js";
import { Lifetime } from "../../lifetime.js";
import { attempt } from "../connections/attempt.js";
import type { ChildConnection } from "../connections/child-connection.js";
import type { Connections } from "../connections/connections.js";
import { LocalConnection } from "../connections/local-connection.js";
import type { Pool } from "../connections/pool.js";
import { whenFree } from "../connections/when-free.js";

const queryBudgetMs = 1000;
const totalBudgetMs = 4000;

/** Reads the schema on a new connection, which has no older schema cached. */
export class Inspector {
  #budgetMs = totalBudgetMs;

  private constructor(
    private readonly connection: LocalConnection,
    private readonly children: Pool<ChildConnection>,
  ) {}

  static async run<Result>(
    { file, readers }: Connections,
    work: (inspector: Inspector) => Promise<Result>,
  ): Promise<Result> {
    const connection = await whenFree(new Lifetime(), () =>
      file.connect((settings) => new LocalConnection({ ...settings, role: "reader" })),
    );
    try {
      return await work(new Inspector(connection, readers.child));
    } finally {
      connection.close();
    }
  }

  /** Runs work that is sure to be short. It is started again if the database is locked. */
  use<Result>(work: (database: Database) => Result): Promise<Result> {
    return whenFree(new Lifetime(), () => this.connection.use(work));
  }

  /** The rows of a query that may take any time, or none if it is slow or fails. */
  async tryRows(query: Sql): Promise<Cell[][]> {
    if (this.#budgetMs <= 0) return [];
    const child = await this.children.take(new Lifetime());
    await child.started;
    const start = performance.now();
    try {
      return await attempt(child, new Lifetime(queryBudgetMs), (own) => own.rows(query));
    } catch {
      return [];
    } finally {
      this.#budgetMs -= performance.now() - start;
      this.children.give(child);
    }
  }
}
