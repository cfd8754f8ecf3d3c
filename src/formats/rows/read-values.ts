import { ValueError } from "../../values/value-error.js";
import type { Value } from "../../values/value-type.js";
import type { FieldReader } from "./columns/field-reader.js";
import { fault, type Fault } from "./file-error.js";
import type { Field, FileRow, RowFile } from "./row-file.js";

export interface ValueRow extends FileRow {
  /** In the order of the file's columns; undefined where a JSON row lacks the key. */
  readonly values: readonly (Value | null | undefined)[];
}

export function fieldText(field: Field): string | null {
  return typeof field === "string" ? field : (field?.text ?? null);
}

/** The row's values, or undefined once what is wrong with it has been added to `faults`. */
export function readRow(
  { columns, separator }: RowFile,
  readers: readonly FieldReader[],
  { line, fields, fault: message }: FileRow,
  faults: Fault[],
): ValueRow | undefined {
  if (message !== undefined) {
    faults.push(
      fault(message, {
        line,
        value: separator && fields.length > 0 ? fields.map(fieldText).join(separator) : null,
      }),
    );
    return undefined;
  }
  const before = faults.length;
  const values = readers.map((read, position) => {
    try {
      return read(fields[position]);
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      faults.push(
        fault(error.message, { line, column: columns[position]?.name, value: fieldText(fields[position]) }),
      );
      return undefined;
    }
  });
  return faults.length > before ? undefined : { line, fields, values };
}
