import { setImmediate as nextTurn } from "node:timers/promises";
import type { Database } from "better-sqlite3";
import type { ColumnInfo, Introspection, TableInfo } from "../../../catalog/table-info.js";
import { viewInfo } from "../../../catalog/view-info.js";
import { RowgateError } from "../../../errors/rowgate-error.js";
import { foldName } from "../../../sql/lexer.js";
import { identifier } from "../../../sql/sql.js";
import { notesOf, type ColumnNotes } from "../values/native.js";
import { explainFault, quotingCure, writeFaults } from "../errors/broken-objects.js";
import { reasonOf } from "./describe-query.js";
import { describeSelect } from "./describe-select.js";
import { describeTable } from "./describe-table.js";
import type { Inspector } from "./inspector.js";
import { missingCollations } from "./missing-collations.js";
import { ask, objectsOf, type ListedObject } from "./pragmas.js";
import { describeForeignKeys } from "./table-keys.js";

const internalName = /^(?:sqlite_|_rowgate)/i;

interface Definition {
  readonly type: string;
  readonly name: string;
  readonly tbl_name: string;
  readonly sql: string;
}

async function describeView(inspector: Inspector, name: string, definition: string): Promise<TableInfo> {
  return viewInfo(name, await describeSelect(inspector, identifier(name), definition));
}

function tableWarnings(database: Database, table: string): string[] {
  return [
    ...missingCollations(database, table).map(
      (name) =>
        `The table "${table}" uses the collation "${name}", which Rowgate does not have. Whatever needs it will be refused.`,
    ),
    ...writeFaults(database, table).map(
      (fault) => `Some edits of "${table}" will be refused. ${explainFault(database, table, fault)}`,
    ),
  ];
}

/** SQLite cannot open a table without row ids if it lacks a collation of its columns, and does not say so. */
function whySkipped(database: Database, { name, wr }: ListedObject, error: unknown): string {
  const [collation] = wr ? missingCollations(database, name) : [];
  if (collation)
    return `it is WITHOUT ROWID and uses the collation "${collation}", which Rowgate does not have.`;
  const reason = reasonOf(error);
  if (reason.startsWith("no such collation")) return `${reason}. Select that column with "collate binary".`;
  return quotingCure(reason) ?? `${reason}.`;
}

export async function introspect(
  inspector: Inspector,
  fileWarnings: readonly string[],
): Promise<Introspection> {
  const definitions = await inspector.use((database) =>
    ask<Definition>(database, "select * from sqlite_schema where type in ('view', 'trigger')"),
  );
  const objects = (await inspector.use(objectsOf)).filter(
    ({ name, type }) => type !== "shadow" && !internalName.test(name),
  );
  const tableNames = new Map(objects.map(({ name }) => [foldName(name), name]));
  const triggers = definitions.filter(({ type, name }) => type === "trigger" && !internalName.test(name));
  // Many tables get smaller samples, so that the start stays quick.
  const sampleSize = Math.max(100, Math.min(1000, Math.floor(50_000 / objects.length)));
  const warnings = new Set(fileWarnings);
  const tables: TableInfo[] = [];
  for (const object of objects) {
    const { name } = object;
    try {
      const view = definitions.find((other) => other.type === "view" && other.name === name);
      tables.push(
        await (view
          ? describeView(inspector, name, view.sql)
          : inspector.use((database) => ({
              ...describeTable(database, object, sampleSize),
              foreignKeys: describeForeignKeys(database, name, tableNames, (warning) =>
                warnings.add(warning),
              ),
              // Whatever a trigger's event, since `or replace` and cascades turn one kind of write into another.
              triggeredBy: triggers.some((trigger) => foldName(trigger.tbl_name) === foldName(name))
                ? (["insert", "update", "delete"] as const)
                : [],
            }))),
      );
      if (object.type === "table") {
        for (const warning of await inspector.use((database) => tableWarnings(database, name)))
          warnings.add(warning);
      }
    } catch (error) {
      // A lock that outlasts the wait is no fault of this object.
      if (error instanceof RowgateError && !error.cause) throw error;
      const reason = await inspector.use((database) => whySkipped(database, object, error));
      warnings.add(`The ${object.type === "view" ? "view" : "table"} "${name}" is skipped: ${reason}`);
    }
    // A reload must not hold up the requests that are being served.
    await nextTurn();
  }
  return { tables: inheritSpellings(widenReferences(tables)), warnings: [...warnings] };
}

/** Makes a column a BigInt if it refers to a BigInt key, even if all its values so far are small. */
function widenReferences(tables: readonly TableInfo[]): readonly TableInfo[] {
  const byName = new Map(tables.map((table) => [table.name, table]));
  const isWide = (table: TableInfo | undefined, name: string | undefined, seen: Set<ColumnInfo>): boolean => {
    const column = table?.columns.find((other) => other.name === name);
    if (!table || !column || seen.has(column)) return false;
    seen.add(column);
    return (
      column.type.kind === "BigInt" ||
      table.foreignKeys.some(({ columns, target, targetColumns }) =>
        isWide(byName.get(target.name), targetColumns[columns.indexOf(column.name)], seen),
      )
    );
  };
  return tables.map((table) => ({
    ...table,
    columns: table.columns.map((column): ColumnInfo => {
      if (column.type.kind !== "Int" || !isWide(table, column.name, new Set())) return column;
      const value = column.default?.value;
      const fallback = typeof value === "number" ? { value: String(value) } : column.default;
      return { ...column, type: { kind: "BigInt" }, default: fallback, inferred: true };
    }),
  }));
}

/** A column that has shown no spelling of its own, as in an empty table, takes that of the key that it refers to. */
function inheritSpellings(tables: readonly TableInfo[]): readonly TableInfo[] {
  const byName = new Map(tables.map((table) => [table.name, table]));
  function spelt(table: TableInfo, column: ColumnInfo, seen: Set<ColumnInfo>): ColumnNotes {
    const own = notesOf(column);
    const key = table.foreignKeys.find(({ columns }) => columns.includes(column.name));
    const target = key && byName.get(key.target.name);
    const name = key?.targetColumns[key.columns.indexOf(column.name)];
    const parent = target?.columns.find((other) => other.name === name);
    if (!target || !parent || seen.has(parent)) return own;
    const { uuids, booleans, dates, hasBlobs } = spelt(target, parent, seen.add(column));
    return {
      ...own,
      uuids: own.uuids ?? uuids,
      hasBlobs: own.hasBlobs ?? hasBlobs,
      refersToUuid: parent.type.kind === "UUID",
      booleans: own.booleans ?? booleans,
      dates: own.dates ?? (dates && { ...dates, ordered: false }),
    };
  }
  return tables.map((table) => ({
    ...table,
    columns: table.columns.map((column) => ({ ...column, native: spelt(table, column, new Set()) })),
  }));
}
