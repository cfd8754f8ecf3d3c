import type { ColumnInfo, TableInfo } from "../../../catalog/table-info.js";
import type { Affinity } from "./affinity.js";
import type { DateHabit } from "../codecs/date-habit.js";

/**
 * SQLite's `ColumnInfo.native`. It notes how the column would spell each type, since the configuration may
 * serve it as any.
 */
export interface ColumnNotes {
  readonly affinity: Affinity;
  readonly defaultSql?: string;
  /** Whether the column is another name for the row id. */
  readonly isRowId?: boolean;
  /** Whether an index finds text by a range of UTF-8 bytes. */
  readonly hasTextIndex?: boolean;
  /** The collations of the indexes that hold it, as `Equality` names them. */
  readonly indexCollations?: readonly (string | undefined)[];
  readonly dates?: DateHabit;
  /** The words for false and true, in a column that holds words. */
  readonly booleans?: readonly [string, string];
  readonly uuids?: UuidSpelling;
  /** Whether it holds blobs, or refers to a column that does. Served as text, they are read as UTF-8. */
  readonly hasBlobs?: boolean;
  /** Whether it refers to a UUID column, and so may hold one as bytes whatever its own type. */
  readonly refersToUuid?: boolean;
}

/** SQLite's `TableInfo.native`. */
export interface TableNotes {
  /** Present if the table or one of its indexes names collations that SQLite does not have. */
  readonly missingCollations?: readonly string[];
  readonly isVirtual?: boolean;
  /** The column of an R*Tree that is its row id. */
  readonly rowIdColumn?: string;
}

export function tableNotesOf(table: TableInfo): TableNotes {
  return table.native ?? {};
}

export type UuidSpelling = "lower" | "upper" | "compact" | "bytes";

/** Whether SQLite itself has the collation, as `Equality` names it. A program that wrote the file may have had more. */
export function isBuiltIn(collation: string | undefined): boolean {
  return collation === undefined || collation === '"nocase"' || collation === '"rtrim"';
}

/** For a value that is in no column. */
export const noNotes: ColumnNotes = { affinity: "blob" };

export function notesOf(column: ColumnInfo): ColumnNotes {
  return (column.native as ColumnNotes | undefined) ?? noNotes;
}
