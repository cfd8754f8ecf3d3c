import { open } from "node:fs/promises";
import { deserialize } from "node:v8";
import { rangeWithin, type ByteRange } from "../blobs/blob-op.js";
import { chunksOf, gather, sourceOfFile } from "../blobs/byte-source.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { stubIn, wantedSlice, type BlobStub } from "../providers/scratch/outside-blobs.js";
import type { Cell } from "../sql/sql.js";
import type { ModelCaller } from "./model-caller.js";
import type { BlobContents } from "./model-definition.js";
import type { ModelPlace } from "./row-codec.js";

/** A stub's place is the model, or the path of a scratch file that holds an upload. */
type Place = ModelPlace | string;

const batchBytes = 4 * 1024 * 1024;

export function blobChanged(): RowgateError {
  return new RowgateError("CONFLICT", "The blob changed while it was being read. Try again.");
}

/** Reads the bytes of Blob cells, wherever they are. */
export class SourceBytes {
  constructor(
    private readonly caller: ModelCaller,
    private readonly maxBytes = Infinity,
  ) {}

  contentsOf(cell: NonNullable<Cell>): BlobContents {
    const length = stubIn(cell)?.length ?? (cell as Uint8Array).length;
    return { length, chunks: () => this.chunks(cell, { start: 0, end: length }) };
  }

  async *chunks(cell: NonNullable<Cell>, range: ByteRange): AsyncIterable<Uint8Array> {
    const stub = stubIn(cell);
    if (stub) yield* this.#outside(stub, range);
    else yield (cell as Uint8Array).subarray(range.start, range.end);
  }

  /** Puts the bytes in place of each request for them that a statement gave. */
  async fill(rows: Cell[][], maxBytes = this.maxBytes): Promise<Cell[][]> {
    if (this.caller.source.codec.outside.size === 0) return rows;
    let total = 0;
    for (const row of rows) {
      for (const [index, cell] of row.entries()) {
        const wanted = wantedSlice(cell);
        if (!wanted) continue;
        const range = rangeWithin(wanted.stub.length, wanted.offset, wanted.size);
        if ((total += range.end - range.start) > maxBytes) {
          const message = `The response would be too large: limits.maxResponseBytes is ${maxBytes}.`;
          throw new RowgateError("LIMIT_EXCEEDED", message);
        }
        row[index] = await gather(this.#outside(wanted.stub, range));
      }
    }
    return rows;
  }

  /** As `fill`, in batches that stay small however large the blobs are. */
  async *fillInParts(rows: Cell[][]): AsyncIterable<Cell[][]> {
    if (this.caller.source.codec.outside.size === 0) {
      yield rows;
      return;
    }
    let [part, size]: [Cell[][], number] = [[], 0];
    // Taken off the list, so that the bytes of earlier parts can be freed.
    for (let row = rows.shift(); row; row = rows.shift()) {
      await this.fill([row], Infinity);
      part.push(row);
      for (const cell of row) size += cell instanceof Uint8Array ? cell.length : 0;
      if (size < batchBytes && rows.length > 0) continue;
      yield part;
      [part, size] = [[], 0];
    }
  }

  async *#outside({ place, length, version }: BlobStub, range: ByteRange): AsyncIterable<Uint8Array> {
    if (range.start >= range.end) return;
    const where = place as Place;
    if (typeof where !== "string") {
      yield* this.#fromModel(where, version, range);
      return;
    }
    const file = await open(where);
    try {
      yield* chunksOf(sourceOfFile(file, length), range);
    } finally {
      await file.close();
    }
  }

  async *#fromModel(
    place: ModelPlace,
    version: string | undefined,
    range: ByteRange,
  ): AsyncIterable<Uint8Array> {
    const { model, codec } = this.caller.source;
    const key = codec.keyValues(deserialize(Buffer.from(place.key, "base64")) as Cell[]);
    const iterator = await this.caller.call("readBlob", async (context) => {
      const bytes = await model.readBlob?.({ key, column: place.column, version, ...range }, context);
      return bytes instanceof Uint8Array || !bytes ? [bytes].values() : bytes[Symbol.asyncIterator]();
    });
    let left = range.end - range.start;
    try {
      for (;;) {
        const next = await this.caller.call("readBlob", () => iterator.next());
        if (next.done) break;
        if (!(next.value instanceof Uint8Array)) throw codec.fault("did not give bytes from readBlob()");
        if ((left -= next.value.length) < 0) break;
        yield next.value;
      }
    } finally {
      (async () => iterator.return?.())().catch(() => undefined);
    }
    if (left !== 0) throw blobChanged();
  }
}
