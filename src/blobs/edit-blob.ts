import type { Caller } from "../backend/caller.js";
import { asKey } from "../catalog/key-equality.js";
import { limitExceeded } from "../config/limits.js";
import { PendingBlob } from "../edits/draft.js";
import type { LockedRow, Written } from "../edits/edit.js";
import { hasHooks } from "../edits/hooks.js";
import { lockRows } from "../edits/lock-rows.js";
import { refusal } from "../edits/refusal.js";
import { runEdit } from "../edits/run-edit.js";
import type { Writer } from "../edits/writer.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { detectMimeType, sniffLength } from "../formats/mime-type.js";
import { cellReference, selectOfCell, type BlobPatch, type ByteSource } from "../providers/blob-store.js";
import { keyCondition, locatorCondition } from "../reads/locate.js";
import { nullBlob, type BlobAddress } from "./blob-address.js";
import { readRange } from "./byte-source.js";
import { StoredBlob } from "./stored-blob.js";

export interface BlobEdit {
  readonly address: BlobAddress;
  readonly source: ByteSource;
  /** Left out, the source replaces the whole. */
  readonly offset?: number;
  /** Sees the value that the locked row holds, if any, and throws to refuse the edit. */
  readonly precondition?: (current: StoredBlob | undefined) => Promise<void>;
}

/** Refuses what needs no look at the row, so that it can be done before the bytes are received. */
export function checkMayWrite({ view, backend }: Caller, { model, column }: BlobAddress): void {
  if (backend.config.readOnly) throw refusal("FORBIDDEN", "This server is read-only.");
  if (view.models.get(model.name)?.update?.columns.has(column.name)) return;
  throw refusal("FORBIDDEN", "This field cannot be written.", [column.name]);
}

/** Refuses a write that would end at `end`, if that is too far. */
export function checkEnd({ backend }: Caller, { model, column }: BlobAddress, end: number): void {
  const { limits } = backend;
  if (end > limits.maxUploadBytes)
    throw limitExceeded(limits, "maxUploadBytes", "The blob would be too large");
  const capacity = backend.providerOf(model).blobs.capacity(column);
  if (end <= capacity) return;
  const message = `The blob would be too large: ${model.name}.${column.name} holds at most ${String(capacity)} bytes.`;
  throw new RowgateError("LIMIT_EXCEEDED", message);
}

/** An update of one field, through the same rules and hooks as any other. */
export async function editBlob(writer: Writer, edit: BlobEdit): Promise<Written> {
  const { caller, transaction } = writer;
  const { address, source, offset } = edit;
  const { model, column, key } = address;
  checkMayWrite(caller, address);
  checkEnd(caller, address, (offset ?? 0) + source.length);
  const provider = caller.backend.providerOf(model);
  const { dialect, blobs } = provider;
  const condition = keyCondition(dialect, asKey(model.table, model.key), key);
  const lock = await lockRows(writer, model, { operation: "update", condition, finds: "one" });
  const [{ locator }] = lock.rows as readonly [LockedRow];
  const findCurrent = async (): Promise<StoredBlob | undefined> => {
    const cell = { model, column, condition: locatorCondition(dialect, model, [locator]) };
    const measure = selectOfCell(dialect, cell, dialect.blobLength(column, cellReference(dialect, cell)));
    const [[length = null] = []] = await transaction.rows(measure);
    return length === null
      ? undefined
      : new StoredBlob(provider, transaction, { model, column, locator }, Number(length));
  };
  const current = offset !== undefined || edit.precondition ? await findCurrent() : undefined;
  await edit.precondition?.(current);
  if (offset !== undefined && !current) throw nullBlob(address, [column.name]);

  const kept = offset === undefined ? undefined : current;
  const patch = { length: kept?.length ?? 0, offset: offset ?? 0, source };
  const length = Math.max(patch.length, patch.offset + source.length);
  // Only hooks look at the type, and on some storage its first bytes cost as much as all.
  const mimeType = hasHooks(model) ? await detectMimeType(await startAfter(kept, patch, length)) : "";
  const pending = new PendingBlob(
    length,
    mimeType,
    (cell) => (kept ? blobs.write(transaction, cell, patch) : blobs.replace(transaction, cell, source)),
    // Bytes outside the row may have been written in place by now, so they prove nothing.
    async () => !dialect.storesOutsideRow(column) && holds(await findCurrent(), patch, length),
  );
  return runEdit(
    writer,
    { kind: "locked", model, lock, set: { [column.name]: pending } },
    { wanted: "locator" },
  );
}

/** Whether a blob already is what the patch would make it. */
async function holds(
  blob: StoredBlob | undefined,
  { offset, source }: BlobPatch,
  length: number,
): Promise<boolean> {
  if (blob?.length !== length) return false;
  let start = 0;
  for await (const chunk of blob.chunks({ start: offset, end: offset + source.length })) {
    const given = await readRange(source, { start, end: (start += chunk.length) });
    if (Buffer.compare(chunk, given) !== 0) return false;
  }
  return true;
}

/** The first bytes that a value of `length` bytes will have once the patch is written. */
async function startAfter(
  kept: StoredBlob | undefined,
  { offset, source }: BlobPatch,
  length: number,
): Promise<Buffer> {
  const start = Buffer.alloc(Math.min(length, sniffLength));
  if (kept) start.set(await kept.start());
  const end = Math.min(source.length, start.length - offset);
  if (end > 0) start.set(await readRange(source, { start: 0, end }), offset);
  return start;
}
