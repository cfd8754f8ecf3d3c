import { serialize } from "node:v8";
import type { Column, Model } from "../catalog/model.js";
import { rowAddressColumn } from "../catalog/build-column.js";
import type { HookValues } from "../config/config.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { decodeValue, encodeValue, sortCell, strayCell } from "../providers/scratch/cells.js";
import { stubCell } from "../providers/scratch/outside-blobs.js";
import { encodeCell } from "../reads/cursor.js";
import type { Cell } from "../sql/sql.js";
import { fitOrKeep, typeName } from "../values/codecs.js";
import { ValueError } from "../values/value-error.js";
import { isBytes, type Value } from "../values/value-type.js";
import { converter, readValue, writeValue } from "./model-values.js";

/** Where the bytes of a Blob are that the model keeps. */
export interface ModelPlace {
  /** The row's key cells, serialized and in base64. */
  readonly key: string;
  readonly column: string;
}

export interface Field {
  readonly column: Column;
  /** The model's name for it. */
  readonly name: string;
  /** Where a row holds its cell. */
  readonly index: number;
  /** Throws a `ValueError` for what is not of the column's type. */
  readonly toCell: (given: unknown) => Cell;
  readonly fromCell: (cell: Cell) => unknown;
}

function fieldOf(column: Column, index: number): Field {
  const { type, info } = column;
  const [toServed, toOwn] = [converter(info.type, type), converter(type, info.type)];
  const served = (given: unknown): Value => fitOrKeep(type, toServed(readValue(info.type, given)));
  return {
    column,
    name: info.name,
    index,
    toCell(given) {
      if (given === null || given === undefined) return null;
      return given instanceof Uint8Array && isBytes(type)
        ? Buffer.from(given)
        : encodeValue(type, served(given));
    },
    fromCell: (cell) => (cell === null ? null : writeValue(info.type, toOwn(decodeValue(type, cell)))),
  };
}

/** Between a model's objects and the rows of its scratch table, which also has the columns that are not served. */
export class RowCodec {
  readonly fields: readonly Field[];
  readonly key: readonly Field[];
  readonly #source: string;
  /** The Blob columns whose bytes stay in the model. */
  readonly outside: ReadonlySet<Field>;

  constructor({ table, columns }: Model, readsBlobs: boolean) {
    const served = new Map(Array.from(columns.values(), (column) => [column.info.name, column]));
    const unserved = (info: Column["info"]): Column => ({ ...rowAddressColumn(info), type: info.type });
    this.fields = table.columns.map((info, index) => fieldOf(served.get(info.name) ?? unserved(info), index));
    this.key = table.primaryKey.flatMap((name) => this.fields.filter((field) => field.name === name));
    this.outside = new Set(this.fields.filter(({ column }) => readsBlobs && column.type.kind === "Blob"));
    this.#source = JSON.stringify(table.name);
  }

  toRow(given: unknown): Cell[] {
    if (typeof given !== "object" || given === null || Array.isArray(given)) {
      throw this.fault("gave a row that is not an object by column name");
    }
    const values = given as HookValues;
    const row = this.fields.map((field) =>
      this.outside.has(field) ? null : cellOrStray(field, own(values, field.name)),
    );
    for (const { name, column, index } of this.key) {
      const cell = row[index] ?? null;
      if (cell !== null && cell instanceof Uint8Array === isBytes(column.type)) continue;
      throw this.fault(
        `gave a row whose key, ${name}, is missing or is not of the type ${typeName(column.type)}`,
      );
    }
    for (const field of this.outside) row[field.index] = this.#blobCell(field, own(values, field.name), row);
    for (const { name, column, index } of this.fields) {
      // A Blob's fields have no way to report a stray value.
      if (column.type.kind === "Blob" && typeof row[index] === "bigint")
        throw this.fault(`gave a ${name} that is not a Blob`);
    }
    return row;
  }

  keyCells(row: readonly Cell[]): Cell[] {
    return this.key.map(({ index }) => row[index] ?? null);
  }

  /** A key's cells as the model is given them. */
  keyValues(key: readonly Cell[]): HookValues {
    return Object.fromEntries(
      this.key.map(({ name, fromCell }, place) => [name, fromCell(key[place] ?? null)]),
    );
  }

  /** A key's cells as cursors hold them. */
  sortCells(key: readonly Cell[]): Cell[] {
    return this.key.map(({ column }, place) => sortCell(column.type, key[place] ?? null));
  }

  /** The same for equal keys. */
  identify(key: readonly Cell[]): string {
    return JSON.stringify(this.sortCells(key).map(encodeCell));
  }

  fault(problem: string): RowgateError {
    return new RowgateError("BAD_STORED_VALUE", `The source ${this.#source} ${problem}.`);
  }

  #blobCell(field: Field, given: unknown, row: readonly Cell[]): Cell {
    if (typeof given !== "object" || given === null || given instanceof Uint8Array)
      return cellOrStray(field, given);
    const { length, version } = given as HookValues;
    if (!Number.isSafeInteger(length) || length < 0) return strayCell(field.column.type);
    const place: ModelPlace = { key: serialize(this.keyCells(row)).toString("base64"), column: field.name };
    return stubCell({
      length: Number(length),
      version: version === undefined ? undefined : String(version),
      place,
    });
  }
}

/** A column may be named as one of the properties that every object has. */
function own(values: HookValues, name: string): unknown {
  return name in Object.prototype && !Object.hasOwn(values, name) ? undefined : values[name];
}

function cellOrStray({ toCell, column }: Field, given: unknown): Cell {
  try {
    return toCell(given);
  } catch (error) {
    if (error instanceof ValueError) return strayCell(column.type);
    throw error;
  }
}
