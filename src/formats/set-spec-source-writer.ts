import { RowgateError } from "../errors/rowgate-error.js";
import type { HolderGroup } from "../sets/groups.js";
import type { Holder } from "../sets/holder.js";
import type { SourceColumn } from "../sets/source.js";
import { writeGdaField, writeGdaRow } from "./gda/write-gda-array.js";
import type { SourceExtras } from "./set-spec-extras.js";
import { parentElement } from "./xml/write-xml.js";

export interface SourceLink {
  /** The parameter's `source` attribute. */
  readonly reference: string;
  readonly extras?: SourceExtras | undefined;
}

/** One `<gda_array>` for each group, as lines, and how each holder refers to its own. */
export function writeSources(groups: readonly HolderGroup[]): {
  arrays: string[];
  links: Map<Holder, SourceLink>;
} {
  const links = new Map<Holder, SourceLink>();
  const taken = new Set<string>();
  const arrays = groups.flatMap(({ holders, source }) => {
    if (!source) return [];
    const { model, referenced } = source;
    const name = claimName(model.name, taken);
    const columns = model.columns ?? impliedColumns(holders, model.shown);
    const types = model.columns?.map(({ type }) => type);
    const extras = { name: model.name, shown: model.shown, types, hasRows: model.rows !== undefined };
    holders.forEach((holder, index) => {
      const position = columns.findIndex((column) => column.name === referenced[index]);
      if (position < 0 || (model.rows && !model.columns)) {
        throw new RowgateError(
          "BAD_INPUT",
          `The source of "${holder.id}" lists no column "${referenced[index] ?? ""}".`,
        );
      }
      links.set(holder, {
        reference: `${name}:${position}`,
        extras: index === 0 ? extras : undefined,
      });
    });
    const rows = (model.rows ?? []).flatMap((row) => writeGdaRow(columns, row));
    return parentElement("gda_array", { name }, [
      ...columns.map(writeGdaField),
      ...parentElement("gda_array_data", {}, rows),
    ]);
  });
  return { arrays, links };
}

/**
 * Gives a source a unique name without a colon. Two foreign keys to one table need two names, and libgda splits
 * a reference at its first colon.
 */
function claimName(wanted: string, taken: Set<string>): string {
  const stem = wanted.replace(/[:\p{C}]/gu, "_") || "source";
  let name = stem;
  for (let number = 2; taken.has(name); number++) name = `${stem}_${number}`;
  taken.add(name);
  return name;
}

/** libgda refers to a column by its position, so even a model that lists no columns needs some. */
function impliedColumns(holders: readonly Holder[], shown: readonly string[]): SourceColumn[] {
  const types = new Map(holders.map(({ source, type }) => [source?.column ?? "", type]));
  for (const name of shown) if (!types.has(name)) types.set(name, { kind: "String" });
  return [...types].map(([name, type]) => ({ name, type }));
}
