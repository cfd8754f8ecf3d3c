import type { Database } from "better-sqlite3";
import type { ColumnInfo, TableInfo } from "../../../catalog/table-info.js";
import { identifier } from "../../../sql/sql.js";
import { affinityOf } from "../values/affinity.js";
import type { ColumnNotes, TableNotes } from "../values/native.js";
import { columnType } from "./column-type.js";
import { columnEqualities } from "./collations.js";
import { foldName, tokenize } from "../../../sql/lexer.js";
import { columnDefault } from "./column-default.js";
import { areDatesInOrder } from "./dates-in-order.js";
import { inferColumn } from "./infer-column.js";
import { lacksCollation, missingCollations } from "./missing-collations.js";
import { ask, columnsOf, primaryKeyOf, type ListedColumn, type ListedObject } from "./pragmas.js";
import { cellsOf, sampleTable } from "./sample.js";
import { describeIndexes } from "./table-keys.js";

/** Finds a name for the row id. It has three, and a real column may shadow any of them. */
function rowIdName(object: ListedObject, columns: readonly ListedColumn[]): string | undefined {
  if (object.wr) return undefined;
  return ["rowid", "_rowid_", "oid"].find(
    (name) => !columns.some((column) => foldName(column.name) === name),
  );
}

/** Samples some of a table's columns, `size` rows from each end. */
export function sampleColumns(
  database: Database,
  object: ListedObject,
  listed: readonly ListedColumn[],
  names: readonly string[],
  size: number,
): ReturnType<typeof sampleTable> {
  // A virtual table might have to sort all its rows to find the last.
  const address =
    object.type === "table" ? (rowIdName(object, listed) ?? primaryKeyOf(listed)[0]) : undefined;
  return sampleTable(
    database,
    object.name,
    names,
    address === undefined ? undefined : identifier(object.name, address),
    size,
  );
}

function virtualNotes(database: Database, table: string, listed: readonly ListedColumn[]): TableNotes {
  const [found] = ask<{ sql: string }>(database, "select sql from sqlite_schema where name = ?", table);
  const tokens = tokenize(found?.sql ?? "", "sqlite");
  const module = foldName(tokens[tokens.findIndex(({ word }) => word === "using") + 1]?.name ?? "");
  return { isVirtual: true, rowIdColumn: module.startsWith("rtree") ? listed[0]?.name : undefined };
}

export function describeTable(
  database: Database,
  object: ListedObject,
  sampleSize: number,
): Omit<TableInfo, "foreignKeys" | "triggeredBy"> {
  const missing = missingCollations(database, object.name);
  const listed = columnsOf(database, object.name);
  const primaryKey = primaryKeyOf(listed);
  const { keyIsRowId, collations, ...keys } = describeIndexes(database, object.name, primaryKey);
  const { indexes } = keys;
  const equalityOf = columnEqualities(database, object.name);
  const sample = sampleColumns(
    database,
    object,
    listed,
    listed.map(({ name }) => name),
    sampleSize,
  );
  const isUtf8 = database.pragma("encoding", { simple: true }) === "UTF-8";
  const holdsNull = (name: string): boolean =>
    database
      .prepare(`select 1 from ${identifier(object.name).text} where ${identifier(name).text} is null`)
      .get() !== undefined;

  const columns = listed.map((column, index): ColumnInfo => {
    const { name } = column;
    const declared = columnType(column.type);
    const cells = cellsOf(sample.rows, index);
    const inference = inferColumn(declared, affinityOf(column.type, object.strict > 0), cells);
    const { type, notes } = inference;
    const isRowId = keyIsRowId && column.pk > 0;
    const isUncollated = missing.length > 0 && lacksCollation(database, object.name, name);
    const isIndexed = !isRowId && !isUncollated && indexes.some((columns) => columns.includes(name));
    // SQLite lets most primary keys hold NULL, but few do.
    const isRequired = column.notnull > 0 || column.pk > 0;
    const keyHoldsNull = column.pk > 0 && !column.notnull && !isRowId && holdsNull(name);
    const nullable = !isRequired || keyHoldsNull || inference.strays > 0;
    const fallback = isRowId ? { default: {} } : columnDefault(column.dflt_value, inference);
    const ordered =
      notes.dates !== undefined &&
      !isUncollated &&
      !sample.isWhole &&
      indexes.some(([first]) => first === name) &&
      areDatesInOrder(database, object.name, name, notes.dates, cells);
    const native: ColumnNotes = {
      ...notes,
      dates: notes.dates && { ...notes.dates, ordered },
      defaultSql: fallback.sql,
      isRowId,
      indexCollations: collations.get(name),
      hasTextIndex: isIndexed && isUtf8 && notes.affinity === "text",
    };
    const inferred = type.kind !== declared?.kind || (isRequired && nullable);
    const declaration = isRequired ? `${column.type} not null` : column.type;
    return {
      name,
      type,
      nullable,
      declaration,
      default: fallback.default,
      generated: column.hidden > 1,
      inferred,
      ...equalityOf(name),
      ...(isUncollated && { lacksCollation: true }),
      native,
    };
  });

  const rowId = rowIdName(object, listed);
  const native: ColumnNotes = { affinity: "integer" };
  return {
    name: object.name,
    kind: "table",
    columns,
    primaryKey,
    ...keys,
    rowAddress:
      rowId === undefined
        ? undefined
        : { name: rowId, type: { kind: "BigInt" }, nullable: false, generated: true, native },
    ...(object.type === "virtual" && { native: virtualNotes(database, object.name, listed) }),
    ...(missing.length > 0 && { native: { missingCollations: missing } satisfies TableNotes }),
    allows: { create: true, update: true, delete: true },
  };
}
