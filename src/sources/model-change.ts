import type { HookValues } from "../config/config.js";
import { ConstraintError } from "../providers/constraint-error.js";
import { compareCells } from "../providers/scratch/cells.js";
import type { LoggedChange } from "../providers/scratch/scratch-table.js";
import type { Cell } from "../sql/sql.js";
import { ValueError } from "../values/value-error.js";
import type { Field, RowCodec } from "./row-codec.js";
import type { SourceBytes } from "./source-bytes.js";

/** One call of a model's edit functions. */
export type ModelCall =
  | { readonly name: "insert"; readonly row: HookValues }
  | { readonly name: "update"; readonly key: HookValues; readonly values: HookValues }
  | { readonly name: "delete"; readonly key: HookValues };

export interface ModelChange {
  readonly call: ModelCall;
  /** Absent if the row held what cannot be given back: a stray value, or bytes that only the model had. */
  readonly undo?: ModelCall;
}

export function changedFields(
  codec: RowCodec,
  before: readonly Cell[] | undefined,
  after: readonly Cell[],
): Field[] {
  return codec.fields.filter(
    ({ index }) => !before || compareCells([before[index] ?? null], [after[index] ?? null]) !== 0,
  );
}

/** Turns rows of cells into what a model's functions take. */
export class ChangeWriter {
  constructor(
    private readonly codec: RowCodec,
    private readonly bytes: SourceBytes,
  ) {}

  /** A field whose cell the model's type cannot hold is left out. */
  values(row: readonly Cell[], fields: readonly Field[] = this.codec.fields): HookValues {
    const entries = fields.flatMap((field) => {
      const cell = row[field.index] ?? null;
      try {
        const isOutside = cell !== null && this.codec.outside.has(field);
        return [[field.name, isOutside ? this.bytes.contentsOf(cell) : field.fromCell(cell)] as const];
      } catch (error) {
        if (error instanceof ValueError) return [];
        throw error;
      }
    });
    return Object.fromEntries(entries);
  }

  /** Undefined for an update that changes nothing. */
  changeOf(change: LoggedChange): ModelChange | undefined {
    const { codec } = this;
    const keyOf = (row: readonly Cell[]): HookValues => this.values(row, codec.key);
    if (change.kind === "delete") {
      const row = this.#formerValues(change.before, codec.fields);
      return { call: { name: "delete", key: keyOf(change.before) }, undo: row && { name: "insert", row } };
    }
    const fields = changedFields(codec, change.before, change.after);
    const values = this.values(change.after, fields);
    const columns = fields.map(({ name }) => name).filter((name) => !Object.hasOwn(values, name));
    if (columns.length > 0)
      throw new ConstraintError("INVALID", "The source cannot hold this value.", { columns });
    const key = keyOf(change.after);
    if (change.kind === "insert")
      return { call: { name: "insert", row: values }, undo: { name: "delete", key } };
    if (fields.length === 0) return undefined;
    const former = this.#formerValues(change.before, fields);
    return {
      call: { name: "update", key: keyOf(change.before), values },
      undo: former && { name: "update", key, values: former },
    };
  }

  #formerValues(row: readonly Cell[], fields: readonly Field[]): HookValues | undefined {
    const values = this.values(row, fields);
    const isLost = (field: Field): boolean =>
      !Object.hasOwn(values, field.name) ||
      (this.codec.outside.has(field) && typeof row[field.index] === "string");
    return fields.some(isLost) ? undefined : values;
  }
}
