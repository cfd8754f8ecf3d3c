import { RowgateError } from "../errors/rowgate-error.js";

/** Bytes that are kept somewhere: in a cell, a large object or a file. Each call sees them as they are then. */
export interface BlobOp {
  length(): Promise<number>;
  /** At most `size` bytes from `offset`: fewer at the end, none past it, and all the rest without `size`. */
  read(offset?: number, size?: number): Promise<Uint8Array>;
  /** All the bytes of one version, in pieces, for a value too large to hold. */
  chunks(): AsyncIterable<Uint8Array>;
  /** Writes at `offset`, grows the blob as needed, and fills a gap with zeros. */
  write(offset: number, data: Uint8Array): Promise<void>;
  /** Replaces the whole, truncating. If `data` fails part way, the old value stays whole. */
  replace(data: Uint8Array | AsyncIterable<Uint8Array>): Promise<void>;
  /** Replaces the whole with the bytes of another blob, of any kind. */
  copyFrom(source: BlobOp): Promise<void>;
}

/** Refuses an offset or a size that is not a count of bytes. */
export function checkCount(name: "offset" | "size", count: number | null | undefined): void {
  if (count === undefined || count === null || (Number.isSafeInteger(count) && count >= 0)) return;
  throw new RowgateError(
    "BAD_INPUT",
    `In ${name}: expected a whole number that is not negative, and got ${String(count)}.`,
  );
}

export interface ByteRange {
  readonly start: number;
  /** Just after the last byte. */
  readonly end: number;
}

/** The part of a blob of `length` bytes that a read finds. */
export function rangeWithin(length: number, offset: number, size?: number | null): ByteRange {
  return { start: Math.min(offset, length), end: Math.min(offset + (size ?? Infinity), length) };
}
