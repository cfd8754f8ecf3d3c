import type { Column, Locator, Model } from "../catalog/model.js";
import type { Provider } from "../providers/provider.js";
import { ruleCondition } from "../reads/conditions.js";
import { encodeCell } from "../reads/cursor.js";
import { fetchLocated } from "../reads/fetch-rows.js";
import type { Reader } from "../reads/reader.js";
import { Selection } from "../reads/selection.js";
import type { Sql } from "../sql/sql.js";
import { rangeWithin } from "./blob-op.js";
import { digestOf, readBlob } from "./read-blob.js";
import { smallBlobLength, StoredBlob } from "./stored-blob.js";

/** What is wanted of each blob of a list. */
export type BlobPart = "digest" | { readonly offset: number; readonly size: number };

interface ListedBlob {
  readonly locator: Locator;
  readonly length: number;
}

const digestLength = 32;
const batchBytes = 8 * 1024 * 1024;
/** Loading this many bytes only to drop them costs as much as returning one. */
const storedPerReturned = 32;
/** A client that reads through a large blob part by part asks for few blobs at a time. */
const mostReadAlone = 4;

export function partLength(part: BlobPart, length: number): number {
  if (part === "digest") return digestLength;
  const { start, end } = rangeWithin(length, part.offset, part.size);
  return end - start;
}

/** Undefined where SQL cannot reach the bytes. */
export function partExpression(
  { dialect, blobs }: Provider,
  column: Column,
): ((reference: Sql, part: BlobPart) => Sql) | undefined {
  const { digest } = blobs;
  if (!digest) return undefined;
  return (reference, part) =>
    part === "digest"
      ? digest(column, reference)
      : dialect.blobSlice(column, reference, part.offset, part.size);
}

/** The part of each blob, in few statements. One that has gone since it was listed is left out. */
export async function loadParts(
  reader: Reader,
  { model, column }: { readonly model: Model; readonly column: Column },
  part: BlobPart,
  listed: readonly ListedBlob[],
): Promise<(blob: ListedBlob) => Uint8Array | undefined> {
  const { caller, session } = reader;
  const { backend } = caller;
  const provider = backend.providerOf(model);
  const express = partExpression(provider, column);
  const nameOf = ({ locator }: ListedBlob): string => JSON.stringify(locator.map(encodeCell));
  const distinct = [...new Map(listed.map((blob) => [nameOf(blob), blob])).values()];
  const suitsCache = part === "digest" || (part.offset > 0 && distinct.length <= mostReadAlone);
  const loaded = new Map<string, Uint8Array>();
  const together: ListedBlob[] = [];
  for (const blob of distinct) {
    const { locator, length } = blob;
    if (partLength(part, length) === 0) {
      loaded.set(nameOf(blob), new Uint8Array());
    } else if (express && !(suitsCache && length > smallBlobLength)) {
      together.push(blob);
    } else {
      const rule = ruleCondition(caller, model, "read");
      const stored = new StoredBlob(provider, session, { model, column, locator, rule }, length);
      const bytes =
        part === "digest"
          ? Buffer.from(await digestOf(backend, stored), "hex")
          : await readBlob(caller, stored, rangeWithin(length, part.offset, part.size));
      loaded.set(nameOf(blob), bytes);
    }
  }

  const selection = new Selection(model, provider.dialect, caller.view);
  const index = selection.add(selection.root, column, express && ((reference) => express(reference, part)));
  const weigh = ({ length }: ListedBlob): number =>
    Math.max(partLength(part, length), provider.blobs.loadsWholeValues ? length / storedPerReturned : 0);
  // An engine may send two characters for a byte, and a statement is stopped at the response's limit.
  for (const batch of batches(together, weigh, Math.min(batchBytes, backend.limits.maxResponseBytes / 4))) {
    const rows = await fetchLocated(
      reader,
      selection,
      batch.map(({ locator }) => locator),
    );
    for (const [position, blob] of batch.entries()) {
      const cell = rows[position]?.[index] ?? null;
      if (cell !== null) loaded.set(nameOf(blob), provider.dialect.bytes(cell));
    }
  }
  return (blob) => loaded.get(nameOf(blob));
}

function* batches<Item>(
  items: readonly Item[],
  weigh: (item: Item) => number,
  most: number,
): Iterable<Item[]> {
  let batch: Item[] = [];
  let weight = 0;
  for (const item of items) {
    weight += weigh(item);
    if (weight > most && batch.length > 0) {
      yield batch;
      [batch, weight] = [[], weigh(item)];
    }
    batch.push(item);
  }
  if (batch.length > 0) yield batch;
}
