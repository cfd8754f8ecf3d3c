import type { FieldReader } from "../../formats/rows/columns/field-reader.js";
import { fileError } from "../../formats/rows/file-error.js";
import type { Field, RowFile } from "../../formats/rows/row-file.js";
import { foldName } from "../../providers/scratch/names.js";
import { ValueError } from "../../values/value-error.js";

/** Is of no type, so that its field alone reports it. */
const stray = Symbol("stray");

/** The file's column names, with a number after each that repeats an earlier one in any case. */
export function distinctNames({ columns }: RowFile): string[] {
  const taken = new Set<string>();
  return columns.map((column) => {
    const wanted = column.name.replaceAll("\0", " ");
    let name = wanted;
    for (let number = 2; taken.has(foldName(name)); number++) name = `${wanted} ${number}`;
    taken.add(foldName(name));
    return name;
  });
}

function readField(read: FieldReader, field: Field): unknown {
  try {
    return read(field);
  } catch (error) {
    if (error instanceof ValueError) return stray;
    throw error;
  }
}

/** The rows as objects. `readers` has one for each of the file's columns. */
export async function* fileRows(file: RowFile, readers: readonly FieldReader[]): AsyncIterable<object> {
  const columns = distinctNames(file).map((name, position) => ({ name, position, read: readers[position] }));
  // Without a prototype, even `__proto__` is an ordinary name.
  const blank = Object.create(null) as object;
  for await (const rows of file.batches()) {
    for (const { fields, line, fault } of rows) {
      if (fault !== undefined) throw fileError(fault, { line });
      const row = Object.create(blank) as Record<string, unknown>;
      for (const { name, position, read } of columns) row[name] = read && readField(read, fields[position]);
      yield row;
    }
  }
}
