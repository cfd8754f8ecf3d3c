import { sql } from "../../sql/sql.js";
import { cellReference, selectOfCell, type BlobStore } from "../blob-store.js";
import { sqliteBlobStore } from "../sqlite/blobs/blob-store.js";
import { scratchDialect as dialect } from "./dialect.js";

/** For blobs whose bytes are in the scratch table itself. */
export const scratchBlobStore: BlobStore = {
  ...sqliteBlobStore,
  // A scratch database's own count of commits says nothing of the model.
  async version(session, cell) {
    const [row] = await session.rows(
      selectOfCell(dialect, cell, sql`hex(_rowgate_sha256(${cellReference(dialect, cell)}))`),
    );
    return row && String(row[0]);
  },
};
