import { findModel } from "../catalog/find-model.js";
import type { Catalog, Column, Model } from "../catalog/model.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { suggest } from "../errors/suggest.js";
import type { KeyValues } from "../reads/node-id.js";
import { ExactNumber } from "../values/exact-json.js";
import type { BlobAddress } from "./blob-address.js";

/** A cell as a person names it: by the API's names, or by the database's. */
export interface CellName {
  readonly model: string;
  readonly field: string;
  /** The key's wire values by field. For a key of one field, its value is enough. */
  readonly key: Readonly<Record<string, unknown>> | string | number;
}

export function findCell(catalog: Catalog, name: CellName): BlobAddress {
  const model = findModel(catalog.models.values(), name.model);
  const columns = [...model.columns.values()];
  const column = named(columns, name.field);
  if (!column) {
    throw badInput(
      `${model.name} has no field ${JSON.stringify(name.field)}.${suggest(name.field, [...model.columns.keys()])}`,
    );
  }
  if (column.type.kind !== "Blob")
    throw badInput(`${model.name}.${column.name} is of type ${column.type.kind}, not a Blob.`);
  if (model.rowName === undefined)
    throw badInput(`${model.name} has no key by which to find a row. Configure one.`);
  return { model, column, key: keyOf(model, name.key) };
}

function named(columns: readonly Column[], name: string): Column | undefined {
  return columns.find((column) => column.name === name) ?? columns.find(({ info }) => info.name === name);
}

/** The values are checked when the row is looked for. */
function keyOf(model: Model, given: CellName["key"]): KeyValues {
  const entries =
    typeof given === "object" && !(given instanceof ExactNumber)
      ? Object.entries(given)
      : [[model.key[0]?.name ?? "", given] as const];
  const key = Object.fromEntries(entries.map(([name, value]) => [named(model.key, name)?.name ?? "", value]));
  if (entries.length === model.key.length && model.key.every(({ name }) => name in key))
    return key as KeyValues;
  throw badInput(
    `The key of ${model.name} is { ${model.key.map(({ name }) => `"${name}": …`).join(", ")} }.`,
  );
}

function badInput(message: string): RowgateError {
  return new RowgateError("BAD_INPUT", message);
}
