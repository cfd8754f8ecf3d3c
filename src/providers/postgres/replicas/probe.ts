import { RowgateError } from "../../../errors/rowgate-error.js";
import { Lifetime } from "../../lifetime.js";
import type { Connection } from "../connections/connection.js";
import { Pool } from "../connections/pool.js";

const answerWithinMs = 3000;

/** A connection for status queries, so that they do not queue behind requests. It takes one caller at a time. */
export class Probe {
  readonly pool: Pool;

  constructor(open: () => Promise<Connection>) {
    this.pool = new Pool(open, 1);
  }

  /** `extraMs` is time that `work` may spend on waiting. */
  async ask<Answer>(work: (connection: Connection) => Promise<Answer>, extraMs = 0): Promise<Answer> {
    const giveUp = setTimeout(() => {
      this.pool.interrupt(
        new RowgateError("UNAVAILABLE", `It gave no answer in ${answerWithinMs / 1000} s.`),
      );
    }, answerWithinMs + extraMs);
    let connection: Connection | undefined;
    try {
      connection = await this.pool.acquire(new Lifetime(), false);
      return await work(connection);
    } finally {
      clearTimeout(giveUp);
      if (connection) this.pool.release(connection);
    }
  }
}
