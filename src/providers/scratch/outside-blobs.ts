import { bind, sql, type Cell, type Sql } from "../../sql/sql.js";
import { MarkedCell } from "./marked-cell.js";

/** What a Blob cell holds, as JSON text, in place of bytes that are kept outside the scratch database. */
export interface BlobStub {
  readonly length: number;
  readonly version?: string;
  /** The rest says where the bytes are, and is the source's own affair. */
  readonly place: unknown;
}

interface WantedSlice {
  readonly stub: BlobStub;
  readonly offset: number;
  readonly size: number;
}

const wanted = new MarkedCell();

export const stubCell = (stub: BlobStub): string => JSON.stringify(stub);

export function stubIn(cell: Cell): BlobStub | undefined {
  return typeof cell === "string" ? (JSON.parse(cell) as BlobStub) : undefined;
}

export function lengthOf(reference: Sql): Sql {
  return sql`iif(typeof(${reference}) = 'text', ${reference} ->> 'length', length(${reference}))`;
}

/** Bytes that are in the cell, or else a request for them, which `wantedSlice` reads. */
export function sliceOf(reference: Sql, offset: number, size: number): Sql {
  const [start, count] = [bind(BigInt(offset)), bind(BigInt(size))];
  const request = wanted.carrying(
    sql`json_object('stub', json(${reference}), 'offset', ${start}, 'size', ${count})`,
  );
  // `substr` gives NULL for an empty blob.
  const inside = sql`iif(length(${reference}) = 0, x'', substr(${reference}, ${start} + 1, min(${count}, length(${reference}))))`;
  return sql`iif(typeof(${reference}) = 'text', ${request}, ${inside})`;
}

export function wantedSlice(cell: Cell): WantedSlice | undefined {
  const text = wanted.read(cell);
  return text === undefined ? undefined : (JSON.parse(text) as WantedSlice);
}
