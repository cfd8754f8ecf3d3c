import { mayRead } from "../access/role-view.js";
import type { Caller } from "../backend/caller.js";
import type { Column, Model } from "../catalog/model.js";
import { refusal, type Refusal } from "../edits/refusal.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { decodeNodeId, type KeyValues } from "../reads/node-id.js";

/** Names a cell, and so stays the same when its bytes change. */
export interface BlobAddress {
  readonly model: Model;
  readonly column: Column;
  readonly key: KeyValues;
}

// Version 1 is "b1", the field's name and the row's node id, with dots between.
const idPattern = /^b1\.(\w+)\.([\w-]+)$/;

export function encodeBlobId(column: Column, nodeId: string): string {
  return `b1.${column.name}.${nodeId}`;
}

/** Undefined for a well-formed id that names no cell which the caller's role knows of. */
export function decodeBlobId({ view }: Caller, argument: string, id: string): BlobAddress | undefined {
  const [, field = "", nodeId = ""] = idPattern.exec(id) ?? [];
  let row;
  try {
    row = decodeNodeId(argument, nodeId, (name) => view.models.get(name)?.model);
  } catch (cause) {
    throw new RowgateError("BAD_INPUT", `In ${argument}: expected the unchanged id of a blob.`, { cause });
  }
  if (row?.model.rowName === undefined) return undefined;
  const known = view.models.get(row.model.name);
  const column = known?.read?.columns.get(field) ?? known?.update?.columns.get(field);
  return column?.type.kind === "Blob" ? { ...row, column } : undefined;
}

/** Asking by id tells which keys exist, so it needs the right to read the key too. */
export function mayReadBlob({ view }: Caller, { model, column }: BlobAddress): boolean {
  return mayRead(view.models.get(model.name), [...model.key, column]);
}

/** The same for a row that is gone and for one that is hidden. */
export function noSuchBlob(fields: readonly string[] = []): Refusal {
  return refusal("NOT_FOUND", "There is no such blob. Its row may have been deleted.", fields);
}

export function nullBlob({ model, column }: BlobAddress, fields: readonly string[] = []): Refusal {
  const message = `${model.name}.${column.name} is NULL in this row, so it holds no blob. Set it to "" first.`;
  return refusal("NOT_FOUND", message, fields);
}
