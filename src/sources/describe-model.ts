import type { ColumnInfo, TableInfo } from "../catalog/table-info.js";
import { configurationError } from "../config/configuration-error.js";
import { suggest } from "../errors/suggest.js";
import { foldName, isReservedName } from "../providers/scratch/names.js";
import { positionName } from "../providers/scratch/scratch-table.js";
import type { ScratchNotes } from "../providers/scratch/storage.js";
import { isSortable } from "../reads/comparisons.js";
import { fitValue } from "../values/codecs.js";
import { ValueError } from "../values/value-error.js";
import { scalarNames, type ValueType } from "../values/value-type.js";
import type { ModelColumn, OpenModel } from "./model-definition.js";
import { readValue } from "./model-values.js";

const rowAddress: ColumnInfo = {
  name: positionName,
  type: { kind: "BigInt" },
  nullable: false,
  generated: true,
  native: { isKey: true } satisfies ScratchNotes,
};

export function columnOf({ columns }: Pick<OpenModel, "columns">, name: string): ModelColumn | undefined {
  const column = Object.hasOwn(columns, name) ? columns[name] : undefined;
  return typeof column === "string" ? { type: column } : column;
}

export function columnType(column: ModelColumn, enumName: string, path: readonly string[]): ValueType {
  const { values, maxLength, precision, scale, zoned } = column;
  const spelt = column.type.replace(/!$/, "");
  const itemName = spelt.replace(/^\[(.*)\]$/, "$1");
  const kind = scalarNames.find((known) => known === itemName);
  if (!kind && itemName !== "Enum") {
    throw configurationError(path, `there is no type "${itemName}".${suggest(itemName, scalarNames)}`);
  }
  if (!kind === !values) throw configurationError(path, 'the type "Enum" and values go together.');
  const item = kind
    ? { kind, maxLength, precision, scale, zoned }
    : {
        kind: "Enum" as const,
        name: enumName,
        values: (values ?? []).map((label) => ({ name: label, label })),
      };
  return itemName === spelt ? item : { kind: "List", item };
}

function defaultOf(column: ModelColumn, type: ValueType, path: readonly string[]): ColumnInfo["default"] {
  if (column.default === undefined) return undefined;
  if (typeof column.default === "function") return {};
  try {
    return { value: fitValue(type, readValue(type, column.default)) };
  } catch (error) {
    throw error instanceof ValueError ? configurationError([...path, "default"], error.message) : error;
  }
}

function describeColumn(source: string, model: OpenModel, name: string, column: ModelColumn): ColumnInfo {
  const path = ["sources", source, "columns", name];
  const type = columnType(column, `${source} ${name}`, path);
  const isKey = model.key?.includes(name) ?? false;
  if (isKey && (!isSortable(type) || column.compute)) {
    throw configurationError(path, "a key cannot be computed, nor be a Blob, JSON, a Point or a list.");
  }
  return {
    name,
    type,
    nullable: !isKey && !column.type.endsWith("!"),
    comment: column.description,
    default: defaultOf(column, type, path),
    generated: column.compute !== undefined,
    inferred: model.inferred?.includes(name),
    native: { isKey } satisfies ScratchNotes,
  };
}

function checkNames(source: string, names: readonly string[], key: readonly string[]): void {
  const path = ["sources", source];
  if (isReservedName(source)) throw configurationError(path, "this name is reserved. Choose another.");
  if (names.length === 0) throw configurationError([...path, "columns"], "expected at least one column.");
  const taken = new Set([positionName]);
  for (const name of names) {
    if (taken.has(foldName(name)) || name.includes("\0")) {
      throw configurationError(
        [...path, "columns", name],
        "this name is taken, if case is ignored, or holds a NUL.",
      );
    }
    taken.add(foldName(name));
  }
  const unknown = key.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw configurationError([...path, "key"], `there is no column "${unknown}".${suggest(unknown, names)}`);
  }
}

/** A model as the catalog takes it. Its access flags follow from the functions that it has. */
export function describeModel(name: string, model: OpenModel): TableInfo {
  const { key = [] } = model;
  const names = model.order ?? Object.keys(model.columns);
  checkNames(name, names, key);
  return {
    name,
    kind: "table",
    comment: model.description,
    columns: names.flatMap((columnName) => {
      const column = columnOf(model, columnName);
      return column ? describeColumn(name, model, columnName, column) : [];
    }),
    primaryKey: key,
    uniqueKeys: [],
    foreignKeys: [],
    indexes: key.length > 0 ? [key] : [],
    rowAddress,
    // Defaults and computed columns are filled in after the statement.
    triggeredBy: ["insert", "update"],
    allows: { create: !!model.insert, update: !!model.update, delete: !!model.delete },
    readAccess: model.slice || model.isCopiedAhead ? undefined : ["CURSOR_FORWARD"],
  };
}
