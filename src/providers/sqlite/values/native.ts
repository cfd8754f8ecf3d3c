import type { ColumnInfo } from "../../../catalog/table-info.js";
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
  readonly dates?: DateHabit;
  /** The words for false and true, in a column that holds words. */
  readonly booleans?: readonly [string, string];
  readonly uuids?: UuidSpelling;
}

export type UuidSpelling = "lower" | "upper" | "compact" | "bytes";

/** For a value that is in no column. */
export const noNotes: ColumnNotes = { affinity: "blob" };

export function notesOf(column: ColumnInfo): ColumnNotes {
  return (column.native as ColumnNotes | undefined) ?? noNotes;
}
