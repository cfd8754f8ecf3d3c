import { RowgateError } from "../../../errors/rowgate-error.js";
import { plainValue } from "../../../values/codecs.js";
import { ValueError } from "../../../values/value-error.js";
import { affinityOf } from "./affinity.js";
import { isMalformed } from "./malformed-text.js";
import { cellBytes } from "../codecs/bytes-codec.js";
import { codecFor } from "../codecs/codec-for.js";
import type { Stored } from "../codecs/codec.js";
import { columnType } from "../schema/column-type.js";
import type { Described, BoundSql } from "../connections/connection.js";
import { leadingWords } from "../../../sql/lexer.js";

const controls = new Set(
  "begin commit end rollback savepoint release attach detach vacuum pragma".split(" "),
);

/** Refuses configured SQL that would change the transaction or the connection, which it shares with other work. */
export function refuseControl({ text }: BoundSql): void {
  const [word = ""] = leadingWords(text, "sqlite", 1);
  if (!controls.has(word)) return;
  const message = `${word.toUpperCase()} is not allowed here: Rowgate manages the transaction and the connection.`;
  throw new RowgateError("BAD_CONFIGURATION", message);
}

function byStorageClass(cell: Stored): unknown {
  if (cell instanceof Uint8Array) return cellBytes(cell).toString("base64");
  if (typeof cell !== "bigint") return cell;
  return Number.isSafeInteger(Number(cell)) ? Number(cell) : String(cell);
}

function readerOf(declared: string): (cell: Stored) => unknown {
  const type = columnType(declared);
  if (!type) return byStorageClass;
  const { decode } = codecFor(type, { affinity: affinityOf(declared) });
  return (cell) => {
    try {
      return plainValue(decode(cell));
    } catch (error) {
      if (error instanceof ValueError) return byStorageClass(cell);
      throw error;
    }
  };
}

/** Rows as objects of wire values: by the declared type where a cell fits it, else by how it is stored. */
export function toRecords({ columns, rows }: Described): Record<string, unknown>[] {
  const readers = columns.map(({ name, type }) => ({ name, read: readerOf(type ?? "") }));
  return rows.map((row) =>
    Object.fromEntries(
      readers.map(({ name, read }, index) => {
        const cell = row[index] ?? null;
        if (isMalformed(cell)) {
          throw new RowgateError(
            "BAD_STORED_VALUE",
            `The stored text in the column "${name}" is not valid UTF-8.`,
          );
        }
        return [name, cell === null ? null : read(cell)];
      }),
    ),
  );
}
