import { randomBytes } from "node:crypto";
import { sql, trusted, type Cell, type Sql } from "../../sql/sql.js";
import { cellBytes } from "../sqlite/codecs/bytes-codec.js";

/** A kind of cell that SQL makes as a message to this program. Its random start is one that no value has. */
export class MarkedCell {
  readonly #mark = Buffer.from(randomBytes(16).toString("hex"));

  /** The expression for a cell that carries `text`. */
  carrying(text: Sql): Sql {
    return sql`cast(${trusted(`'${this.#mark.toString()}'`)} || ${text} as blob)`;
  }

  /** The text that a cell carries, if it is of this kind. */
  read(cell: Cell): string | undefined {
    if (!(cell instanceof Uint8Array) || !this.#mark.equals(cell.subarray(0, this.#mark.length)))
      return undefined;
    return cellBytes(cell).toString("utf8", this.#mark.length);
  }
}
