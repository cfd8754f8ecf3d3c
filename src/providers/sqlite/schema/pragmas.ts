import type { Database } from "better-sqlite3";

export interface ListedObject {
  readonly name: string;
  readonly type: "table" | "view" | "virtual" | "shadow";
  /** 1 for a WITHOUT ROWID table. */
  readonly wr: number;
  readonly strict: number;
}

export interface ListedColumn {
  readonly name: string;
  readonly type: string;
  readonly notnull: number;
  readonly dflt_value: string | null;
  /** The place in the primary key, from 1. */
  readonly pk: number;
  /** 1 for a virtual table's hidden column; 2 and 3 for a generated one. */
  readonly hidden: number;
}

interface ListedIndex {
  readonly name: string;
  readonly unique: number;
  readonly origin: "c" | "u" | "pk";
  readonly partial: number;
}

interface ListedReference {
  readonly id: number;
  readonly table: string;
  readonly from: string;
  readonly to: string | null;
  readonly on_update: string;
  readonly on_delete: string;
}

/** Runs a query on the schema. Its integers are all small, so they come as numbers. */
export function ask<Row>(database: Database, text: string, ...values: string[]): Row[] {
  return database
    .prepare<string[], Row>(text)
    .safeIntegers(false)
    .all(...values);
}

export const objectsOf = (database: Database): ListedObject[] =>
  ask(database, "select * from pragma_table_list where schema = 'main' order by name");

export const columnsOf = (database: Database, table: string): ListedColumn[] =>
  ask(database, "select * from pragma_table_xinfo(?) where hidden <> 1", table);

export const indexesOf = (database: Database, table: string): ListedIndex[] =>
  ask(database, "select * from pragma_index_list(?) order by seq desc", table);

/** A null name stands for an expression. */
export const indexColumnsOf = (database: Database, index: string): { name: string | null; coll: string }[] =>
  ask(database, "select name, coll from pragma_index_xinfo(?) where key order by seqno", index);

/** One row for each column of each foreign key, in the order of declaration. */
export const referencesOf = (database: Database, table: string): ListedReference[] =>
  ask(database, "select * from pragma_foreign_key_list(?) order by id desc, seq", table);

export const primaryKeyOf = (columns: readonly ListedColumn[]): string[] =>
  columns
    .filter(({ pk }) => pk > 0)
    .sort((left, right) => left.pk - right.pk)
    .map(({ name }) => name);
