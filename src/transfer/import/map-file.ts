import type { ModelView } from "../../access/role-view.js";
import { suggest } from "../../errors/suggest.js";
import { fileError } from "../../formats/rows/file-error.js";
import type { RowFile } from "../../formats/rows/row-file.js";
import { columnFinder, foldName } from "../find-column.js";
import { knownColumns, matchColumns, type Matching } from "../load/match-columns.js";
import type { ImportOptions } from "../options.js";

const advice = "Give --map COLUMN=FIELD, or skip it with --map COLUMN= or --ignore-unknown.";

/** Tells the names that a header of this model would hold. */
export function expectedNames(view: ModelView, { map = {} }: ImportOptions): (name: string) => boolean {
  const find = columnFinder(knownColumns(view));
  const mapped = new Set(
    Object.keys(map)
      .filter((name) => !/^\d+$/.test(name))
      .map(foldName),
  );
  return (name) =>
    find(name).length > 0 || (mapped.size > 0 && name.length < 500 && mapped.has(foldName(name)));
}

/** Finds the field that each column of the file fills: by `map`, by name, or with no header by position. */
export function mapFile(view: ModelView, file: RowFile, options: ImportOptions): Matching {
  const { model } = view;
  const mapped = resolveMap(file, options.map ?? {});
  const isPositional = file.format === "csv" && options.header === false;
  const known = knownColumns(view);
  if (isPositional && mapped.size < file.columns.length && file.columns.length !== known.length) {
    const message = `The file has ${file.columns.length} columns, and ${model.name} has ${known.length}. Name the field of each, as in --map 1=${known[0]?.name ?? "name"}. If the file should have more, look for a value that holds a line break and is not quoted.`;
    throw fileError(message, { option: "map" });
  }
  const incoming = file.columns.map(({ name, unnamed }, position) => {
    const wanted = mapped.get(position) ?? (isPositional ? known[position]?.name : unnamed ? "" : name);
    return { name, wanted: wanted ? [wanted] : [] };
  });
  const isExpected = expectedNames(view, {});
  if (
    file.columns.length > 0 &&
    !incoming.some(({ wanted }) => wanted.some(isExpected)) &&
    mapped.size === 0
  ) {
    const names = known
      .slice(0, 12)
      .map(({ name }) => name)
      .join(", ");
    const ways =
      file.format === "csv"
        ? "--map COLUMN=FIELD, --no-header if the file has none, or --separator"
        : "--map COLUMN=FIELD";
    throw fileError(`No column of the file is named as a field of ${model.name} (${names}). Give ${ways}.`, {
      value: file.columns.map(({ name }) => name).join(", "),
      option: "map",
    });
  }
  return matchColumns(view, incoming, { ignoreUnknown: options.ignoreUnknown, advice });
}

/** The mapped field names, by the position of the file's column. */
export function resolveMap({ columns }: RowFile, map: Readonly<Record<string, string>>): Map<number, string> {
  const names = columns.map(({ name }) => name);
  const positions = new Map<number, string>();
  // A JSON file with no rows has no columns to look among.
  for (const [from, to] of names.length > 0 ? Object.entries(map) : []) {
    const position = [
      names.indexOf(from),
      names.map(foldName).indexOf(foldName(from)),
      /^\d+$/.test(from) ? Number(from) - 1 : -1,
    ].find((index) => index >= 0 && index < names.length);
    if (position === undefined) {
      throw fileError(`--map names a column that the file lacks.${suggest(from, names)}`, {
        column: from,
        option: "map",
      });
    }
    positions.set(position, to);
  }
  return positions;
}
