import type { ValueType } from "../../../values/value-type.js";
import { FileError } from "../file-error.js";
import type { RowFile } from "../row-file.js";
import { decide } from "./convention.js";
import { familyOf, gather, type Evidence } from "./evidence.js";
import { fieldReader, type FieldReader } from "./field-reader.js";

interface ColumnPlan {
  /** One for each column of the file. */
  readonly readers: readonly FieldReader[];
}

/** Decides how each column spells values of its type, or refuses if that is in doubt. No type means text. */
export async function planColumns(
  file: RowFile,
  types: readonly (ValueType | undefined)[],
): Promise<ColumnPlan> {
  const evidence = file.columns.map((): Evidence => ({}));
  const watched = evidence.flatMap((found, position) => {
    const family = types[position] && familyOf(types[position]);
    return family ? [{ found, position, family }] : [];
  });
  // libgda spells each type in one way.
  for await (const rows of file.format === "xml" ? [] : file.batches()) {
    for (const { fields, line, fault } of rows) {
      if (fault !== undefined) continue;
      for (const { found, position, family } of watched) {
        const field = fields[position];
        if (typeof field === "string") gather(found, family, field, line);
      }
    }
  }

  const decisions = evidence.map((_, position) => {
    const type = types[position] ?? { kind: "String" };
    return { type, ...decide(file, position, type, evidence) };
  });
  const doubts = decisions.flatMap((decision) => ("doubt" in decision ? [decision.doubt] : []));
  if (doubts.length > 0) throw new FileError(doubts);
  const readers = decisions.flatMap((decision) =>
    "convention" in decision ? [fieldReader(file.format, decision.type, decision.convention)] : [],
  );
  return { readers };
}
