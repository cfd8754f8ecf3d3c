import type { TableInfo, WriteVerb } from "../../../catalog/table-info.js";

/** What a write must know of a table. All are rare, and each costs extra statements. */
export interface TableNotes {
  /** The writes for which a BEFORE trigger or a rule may skip a row. */
  readonly skippedBy: readonly WriteVerb[];
  /** Such a rule may make `returning` an error. */
  readonly hasInsteadRule: boolean;
  /** It has row security, or some role may write to it without being free to read and to lock its rows. */
  readonly isRestricted: boolean;
}

const plainTable: TableNotes = { skippedBy: [], hasInsteadRule: false, isRestricted: false };

export function notesOf(table: TableInfo): TableNotes {
  return (table.native as TableNotes | undefined) ?? plainTable;
}
