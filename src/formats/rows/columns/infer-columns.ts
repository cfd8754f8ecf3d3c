import type { ValueType } from "../../../values/value-type.js";
import { FileError } from "../file-error.js";
import type { FileColumn, RowFile } from "../row-file.js";
import { decide } from "./convention.js";
import { gather, type Evidence } from "./evidence.js";
import { fieldReader, type FieldReader } from "./field-reader.js";
import { TypeGuess } from "./type-guess.js";

interface InferredColumn extends FileColumn {
  readonly type: ValueType;
  readonly nullable: boolean;
  readonly read: FieldReader;
  /** Why the column stays text though it looks like dates or numbers, and the option that would settle it. */
  readonly notice?: string;
}

interface Study {
  readonly column: FileColumn;
  readonly guess: TypeGuess;
  readonly evidence: Evidence;
}

/** Reads the whole file, and gives each column its declared type or the narrowest that holds all its values. */
export async function inferColumns(file: RowFile): Promise<InferredColumn[]> {
  const { format } = file;
  const studies = file.columns.map((column): Study => ({
    column,
    guess: new TypeGuess(format.endsWith("json")),
    evidence: {},
  }));
  for await (const rows of file.batches()) {
    for (const { fields, line, fault } of rows) {
      if (fault !== undefined) continue;
      for (const [position, { column, guess, evidence }] of studies.entries()) {
        const field = fields[position];
        if (!column.type || !field) guess.see(field);
        if (column.type || typeof field !== "string") continue;
        if (guess.allows("Float") || guess.allows("Numeric")) gather(evidence, "number", field, line);
        if (guess.allows("DateTime")) gather(evidence, "date", field, line);
      }
    }
  }
  const all = studies.map(({ guess, evidence }) => (guess.kind === "String" ? {} : evidence));
  return studies.map(({ column, guess: { kind, nullable } }, position) => {
    const type = column.type ?? { kind };
    const decision = decide(file, position, type, all);
    if ("convention" in decision) {
      return { ...column, type, nullable, read: fieldReader(format, type, decision.convention) };
    }
    const text = { kind: "String" } as const;
    const notice = `${new FileError([decision.doubt]).message} Until then, the column is text.`;
    return { ...column, type: text, nullable, read: fieldReader(format, text, {}), notice };
  });
}
