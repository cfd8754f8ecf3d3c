import type { ModelView } from "../../access/role-view.js";
import type { Column } from "../../catalog/model.js";
import { uniqueKey } from "../../edits/upsert.js";
import { fieldReader, type FieldReader } from "../../formats/rows/columns/field-reader.js";
import { planColumns } from "../../formats/rows/columns/plan-columns.js";
import { fault, fileError, FileError } from "../../formats/rows/file-error.js";
import { openRowFile } from "../../formats/rows/open-row-file.js";
import type { RowFile } from "../../formats/rows/row-file.js";
import type { FileBytes } from "../../formats/rows/text/file-bytes.js";
import { ValueError } from "../../values/value-error.js";
import { assumeUtc } from "../load/assume-utc.js";
import { missingKeyPart } from "../load/match-columns.js";
import type { ImportOptions } from "../options.js";
import { expectedNames, mapFile, resolveMap } from "./map-file.js";

/** All that is decided about a file before the transaction starts. */
export interface ImportPlan {
  readonly file: RowFile;
  /** For each column of the file, the one that it fills. */
  readonly targets: readonly (Column | undefined)[];
  /** They throw `Undecided` at a value that people spell in more than one way, and most files have none. */
  readonly quickReaders: readonly FieldReader[];
  /** Reads the whole file, to learn how each column is spelt. */
  readonly decideReaders: () => Promise<readonly FieldReader[]>;
  readonly key: readonly Column[];

  readonly notices: readonly string[];
}

export async function planImport(
  view: ModelView,
  source: FileBytes,
  options: ImportOptions,
): Promise<ImportPlan> {
  const { model } = view;
  const { mode = "append" } = options;
  const file = await openRowFile(source, options, expectedNames(view, options));
  // Only NDJSON has no header, so in any other format an empty file is the trace of a failure.
  if (file.isEmpty && file.format !== "ndjson" && !options.allowEmpty) {
    throw fileError("The file is empty. If that is meant, give --allow-empty.", { option: "allowEmpty" });
  }
  const { columns: targets, notices } = mapFile(view, file, options);
  const given = targets.filter((column) => column !== undefined);
  const key = uniqueKey(model, options.on);
  const missing = mode !== "append" && file.columns.length > 0 ? missingKeyPart(view, key, given) : undefined;
  if (missing) {
    const part = view.create?.columns.has(missing.name) ? missing.name : "the key";
    const message = `The file has no column for ${part}, by which ${mode} finds rows. Add it, or name another unique key with --on.`;
    throw fileError(message, { option: "on" });
  }
  if (mode === "append" && file.columns.length > 0) requireColumns(view, given);

  const skipped = resolveMap(file, options.map ?? {});
  const adapted = (read: FieldReader, position: number): FieldReader => {
    const column = targets[position];
    if (column) return adapt(read, column, file, options);
    const mustBeEmpty =
      file.columns[position]?.unnamed === true && options.header !== false && !skipped.has(position);
    return mustBeEmpty && !options.ignoreUnknown ? refuseValue(position) : () => undefined;
  };
  const types = targets.map((column) => column?.type ?? ({ kind: "String" } as const));
  return {
    file,
    targets,
    quickReaders: types.map((type) => fieldReader(file.format, type)).map(adapted),
    decideReaders: async () => (await planColumns(file, types)).readers.map(adapted),
    key,
    notices: [...(file.notices ?? []), ...notices],
  };
}

/** Says once what every row would be refused for. */
function requireColumns({ create }: ModelView, given: readonly Column[]): void {
  const lacking = [...(create?.columns.values() ?? [])].filter(
    (column) => !column.nullable && !column.info.default && !given.includes(column),
  );
  if (lacking.length === 0) return;
  const message = "A value is required, and the file has no such column. Add it, or give --map COLUMN=FIELD.";
  throw new FileError(
    lacking.map(({ name }) => fault(message, { column: name, code: "REQUIRED", option: "map" })),
  );
}

function adapt(
  read: FieldReader,
  { type, nullable, info }: Column,
  file: RowFile,
  { utc }: ImportOptions,
): FieldReader {
  const zoned: FieldReader = utc ? (field) => assumeUtc(type, read(field)) : read;
  // CSV cannot leave a value out, so a blank where NULL is not allowed asks for the default, such as a new key.
  if (file.format === "csv" && !nullable && info.default) return (field) => zoned(field) ?? undefined;
  return zoned;
}

function refuseValue(position: number): FieldReader {
  return (field) => {
    if (!field) return undefined;
    throw new ValueError(
      `The column has no name. Give --map ${position + 1}=FIELD, or skip it with --map ${position + 1}=.`,
    );
  };
}
