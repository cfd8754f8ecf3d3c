import type { Column } from "../../catalog/model.js";
import { sql, type Cell, type Sql } from "../../sql/sql.js";
import type { Grammar } from "../compile.js";
import type { Dialect, Storage } from "../dialect.js";
import { sqliteDialect, sqliteGrammar } from "../sqlite/dialect.js";
import { MarkedCell } from "./marked-cell.js";
import { lengthOf, sliceOf } from "./outside-blobs.js";
import { createScratchStorage, type ScratchNotes } from "./storage.js";

const storages = new WeakMap<Column, Storage>();
const pending = new MarkedCell();

/** Stands for a column's default until the source has given it. No two are alike, as a key may hold one. */
export const pendingDefault: Sql = sql`(${pending.carrying(sql`hex(randomblob(12))`)})`;

/** What tells this pending default from the others, if the cell is one. */
export const pendingName = (cell: Cell): string | undefined => pending.read(cell);

export const scratchGrammar: Grammar = {
  ...sqliteGrammar,
  defaultOf: (column) => (column.info.default ? pendingDefault : sql`null`),
};

export const scratchDialect: Dialect = {
  ...sqliteDialect,
  storage(column) {
    let storage = storages.get(column);
    if (!storage)
      storages.set(column, (storage = createScratchStorage(column.type, column.info.native as ScratchNotes)));
    return storage;
  },
  blobLength: (_column, reference) => lengthOf(reference),
  blobSlice: (_column, reference, offset, size) => sliceOf(reference, offset, size),
};
