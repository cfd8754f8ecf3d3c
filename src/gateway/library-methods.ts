import type { Backend } from "../backend/backend.js";
import { trustedCaller, type Caller } from "../backend/caller.js";
import { decodeBlobId, noSuchBlob } from "../blobs/blob-address.js";
import type { BlobOp } from "../blobs/blob-op.js";
import { cellBlob } from "../blobs/cell-blob.js";
import { findCell, type CellName } from "../blobs/find-cell.js";
import { Lifetime } from "../providers/lifetime.js";
import type { ImportResult } from "../transfer/import/import-rows.js";
import type { ImportInput } from "../transfer/import/with-bytes.js";
import type { ExportOptions, ImportOptions } from "../transfer/options.js";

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

/** No role's rules apply, but hooks do. `model` is a type name or a table name. */
export interface TransferMethods {
  /** The bytes of a file, read from one snapshot as they are asked for. */
  exportRows(model: string, options?: ExportOptions): AsyncIterable<Uint8Array>;
  /** Loads a path, bytes or a stream in one transaction. A bad file changes nothing, and throws a `FileError`. */
  importRows(model: string, file: ImportInput, options?: ImportOptions): Promise<ImportResult>;
}

export function transferMethods(currentBackend: () => Backend): TransferMethods {
  const caller = (): Caller => trustedCaller(currentBackend(), new Lifetime());
  return {
    async *exportRows(model, options = {}) {
      const { exportRows } = await import("../transfer/export/export-rows.js");
      yield* (await exportRows(caller(), model, options)).chunks;
    },
    async importRows(model, file, options = {}) {
      const { importRows } = await import("../transfer/import/import-rows.js");
      return importRows(caller(), model, file, options);
    },
  };
}
