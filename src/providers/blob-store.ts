import type { Column, Model } from "../catalog/model.js";
import { identifier, sql, type Sql } from "../sql/sql.js";
import type { Dialect } from "./dialect.js";
import type { Session, Transaction } from "./provider.js";

/** One blob: a column of the row that `condition` finds under the alias `t`. */
export interface BlobCell {
  readonly model: Model;
  readonly column: Column;
  readonly condition: Sql;
}

/** Bytes that are all at hand, in memory or in a file, so that storing them waits for no client. */
export interface ByteSource {
  readonly length: number;
  /** Fills `target` with the bytes from `position` on, which must all exist. */
  readInto(target: Uint8Array, position: number): Promise<void>;
}

/** How a provider reaches the bytes of a blob. It knows nothing of rules and hooks. */
export interface BlobStore {
  /** Whether reading any part of a value costs as much as reading all of it, whatever the value. */
  readonly loadsWholeValues: boolean;
  /**
   * Whether `chunks` itself fails once the bytes are no longer those of `version`, so that a download needs
   * no copy. `version` must then be the same on every instance, and be right in a transaction too.
   */
  readonly guardsVersion?: boolean;
  /** The SHA-256 of a cell, as a cell that `Dialect.bytes` reads. Left out where SQL cannot reach the bytes. */
  readonly digest?: (column: Column, reference: Sql) => Sql;
  /** The most bytes that a cell can hold. */
  capacity(column: Column): number;
  /** Whether a range of this value costs only its own size. */
  seeks(session: Session, cell: BlobCell): Promise<boolean>;
  /**
   * A text that is the same later only if the bytes are, whichever program writes. It may also change when
   * they do not. Undefined if nothing can tell. `session` is a snapshot that only reads.
   */
  version(session: Session, cell: BlobCell): Promise<string | undefined>;
  /** The bytes from `start` up to `end`, which is within the value, in time that grows only with its length. */
  chunks(session: Session, cell: BlobCell, start: number, end: number): AsyncIterable<Uint8Array>;
  /** Gives the number of rows changed. */
  replace(transaction: Transaction, cell: BlobCell, source: ByteSource): Promise<number>;
  /** Writes into a value of `length` bytes, and fills a gap with zeros. Gives the number of rows changed. */
  write(transaction: Transaction, cell: BlobCell, patch: BlobPatch): Promise<number>;
}

export interface BlobPatch {
  /** Of the value before the write. */
  readonly length: number;
  readonly offset: number;
  readonly source: ByteSource;
}

/** Small enough that the allocator uses the same memory again for the next chunk. */
export const chunkSize = 256 * 1024;

export function cellReference({ column }: BlobCell): Sql {
  return identifier("t", column.info.name);
}

export function selectOfCell(dialect: Dialect, { model, condition }: BlobCell, list: Sql): Sql {
  return sql`select ${list} from ${dialect.source(model)} as t where ${condition}`;
}

export function updateOfCell(dialect: Dialect, { model, column, condition }: BlobCell, value: Sql): Sql {
  return sql`update ${dialect.source(model)} as t set ${identifier(column.info.name)} = ${value} where ${condition}`;
}
