import type { Column, Model } from "../catalog/model.js";
import type { Condition } from "../sql/conditions.js";
import type { Sql } from "../sql/sql.js";
import type { Dialect } from "./dialect.js";
import type { Session, Transaction, WriteResult } from "./session.js";
import { rootAlias, type ColumnExpression, type Statement, type Write } from "./statement.js";

/** One blob: a column of the row that `condition` finds under `rootAlias`. */
export interface BlobCell {
  readonly model: Model;
  readonly column: Column;
  readonly condition: Condition;
  /** What a write is to give back of the row. */
  readonly returning?: readonly ColumnExpression[];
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
  replace(transaction: Transaction, cell: BlobCell, source: ByteSource): Promise<WriteResult>;
  /** Writes into a value of `length` bytes, and fills a gap with zeros. */
  write(transaction: Transaction, cell: BlobCell, patch: BlobPatch): Promise<WriteResult>;
}

export interface BlobPatch {
  /** Of the value before the write. */
  readonly length: number;
  readonly offset: number;
  readonly source: ByteSource;
}

/** Small enough that the allocator uses the same memory again for the next chunk. */
export const chunkSize = 256 * 1024;

export function cellReference(dialect: Dialect, { column }: BlobCell): Sql {
  return dialect.reference(rootAlias, column.info);
}

export function selectOfCell(dialect: Dialect, { model, condition }: BlobCell, expression: Sql): Statement {
  return dialect.select({ table: model.table, list: [expression], where: [condition] });
}

export function updateOfCell({ model, column, condition, returning }: BlobCell, value: Sql): Write {
  return { verb: "update", table: model.table, values: [{ column, value }], where: [condition], returning };
}
