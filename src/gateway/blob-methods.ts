import type { Backend } from "../backend/backend.js";
import { trustedCaller } from "../backend/caller.js";
import { decodeBlobId, noSuchBlob } from "../blobs/blob-address.js";
import type { BlobOp } from "../blobs/blob-op.js";
import { cellBlob } from "../blobs/cell-blob.js";
import { findCell, type CellName } from "../blobs/find-cell.js";
import { Lifetime } from "../providers/lifetime.js";

export interface BlobMethods {
  /** A blob by its id, or by its model, field and key. No role's rules apply, but hooks do. */
  blob(cell: string | CellName): BlobOp;
}

export function blobMethods(currentBackend: () => Backend): BlobMethods {
  return {
    blob: (cell) =>
      cellBlob(() => {
        const caller = trustedCaller(currentBackend(), new Lifetime());
        const address =
          typeof cell === "string"
            ? decodeBlobId(caller, "blob", cell)
            : findCell(caller.backend.catalog, cell);
        if (!address) throw noSuchBlob();
        return { caller, address };
      }),
  };
}
