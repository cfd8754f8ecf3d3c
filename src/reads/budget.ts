import type { Limits } from "../config/config.js";
import { limitExceeded } from "../config/limits.js";

/** What one response has used of its limits. Rows count as often as they will be written into it. */
export class Budget {
  rows = 0;
  bytes = 0;

  constructor(readonly limits: Limits) {}

  spend(rows: number, bytes: number): void {
    this.rows += rows;
    this.bytes += bytes;
    if (this.rows > this.limits.maxRows) throw this.tooManyRows();
    if (this.bytes > this.limits.maxResponseBytes) {
      throw limitExceeded(
        this.limits,
        "maxResponseBytes",
        "The response would be too large; ask for less at a time",
      );
    }
  }

  tooManyRows(): Error {
    return limitExceeded(
      this.limits,
      "maxRows",
      "The response would hold too many rows; ask for smaller pages",
    );
  }
}
