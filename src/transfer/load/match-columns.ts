import type { ModelView } from "../../access/role-view.js";
import type { Column } from "../../catalog/model.js";
import { suggest } from "../../errors/suggest.js";
import { fault, FileError, type Fault } from "../../formats/rows/file-error.js";
import { columnFinder } from "../find-column.js";

/** A column of a file or of another table. */
interface Incoming {
  readonly name: string;
  /** Names to look for among the model's, the likeliest first. With none, the column is skipped. */
  readonly wanted: readonly string[];
}

export interface Matching {
  /** For each incoming column, the one that it fills, if any. */
  readonly columns: readonly (Column | undefined)[];
  readonly notices: readonly string[];
}

/** All that the role can know of, in the table's order. */
export function knownColumns({ model, read, create }: ModelView): Column[] {
  return [...model.columns.values()].filter(
    ({ name }) => read?.columns.has(name) === true || create?.columns.has(name),
  );
}

/** `advice` tells how to deal with a column that fits none. */
export function matchColumns(
  view: ModelView,
  incoming: readonly Incoming[],
  { ignoreUnknown, advice }: { readonly ignoreUnknown?: boolean; readonly advice: string },
): Matching {
  const { model } = view;
  const known = knownColumns(view);
  const find = columnFinder(known);
  const faults: Fault[] = [];
  const notices: string[] = [];
  const filledBy = new Map<Column, string>();

  const columns = incoming.map(({ name, wanted }) => {
    const [first] = wanted;
    if (first === undefined) return undefined;
    const [column, other] = wanted.map(find).find((found) => found.length > 0) ?? [];
    const shown = JSON.stringify(name);
    const earlier = column && filledBy.get(column);
    if (column && other) {
      faults.push(
        fault(`It could mean ${column.name} or ${other.name}. ${advice}`, { column: name, option: "map" }),
      );
    } else if (column?.info.generated && !column.info.alwaysIdentity) {
      notices.push(
        `The column ${shown} was passed over, as the database computes ${model.name}.${column.name}.`,
      );
    } else if (column && earlier !== undefined) {
      faults.push(
        fault(`The column ${earlier} fills ${column.name} already. ${advice}`, {
          column: name,
          option: "map",
        }),
      );
    } else if (column && view.create?.columns.has(column.name)) {
      filledBy.set(column, shown);
      return column;
    } else if (ignoreUnknown) {
      notices.push(
        `The column ${shown} was passed over, as ${model.name} has no such field that can be written.`,
      );
    } else {
      const cause = column
        ? `${model.name}.${column.name} cannot be written.`
        : `${model.name} has no field ${JSON.stringify(first.slice(0, 200))}.${suggest(
            first,
            known.map((field) => field.name),
          )}`;
      faults.push(
        fault(`${cause} ${advice}`, {
          column: name,
          code: column ? "FORBIDDEN" : "BAD_INPUT",
          option: "ignoreUnknown",
        }),
      );
    }
    return undefined;
  });
  if (faults.length > 0) throw new FileError(faults);
  return { columns, notices };
}

/** The first part of the key that the rows would lack, and that no preset gives. */
export function missingKeyPart(
  { create }: ModelView,
  key: readonly Column[],
  given: readonly Column[],
): Column | undefined {
  return key.find((column) => !given.includes(column) && !create?.preset.has(column));
}
