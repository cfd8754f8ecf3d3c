import { z } from "zod/v3";
import type { HookValues } from "../../config/config.js";
import { anyText, flag, listOf, text } from "../../config/schema-parts.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { orderKey } from "../../providers/scratch/order-key.js";
import { ValueError } from "../../values/value-error.js";
import type { ArrayModelOptions } from "../array-model.js";
import { checkOptions } from "../check-options.js";
import { columnOf, columnType } from "../describe-model.js";
import type { OpenModel } from "../model-definition.js";
import { readValue } from "../model-values.js";
import { arrayEdits, positionsOf, type Identify } from "./array-edits.js";
import { arrayVersion } from "./array-version.js";
import { inferTypes } from "./infer-types.js";

function identifier(model: OpenModel, key: readonly string[]): Identify {
  // Left until it is needed, so that the check of the definition is what reports a bad type.
  let parts: ((row: HookValues) => string)[] | undefined;
  return (row) => {
    parts ??= key.map((name) => {
      const type = columnType(columnOf(model, name) ?? { type: "String" }, name, []);
      return (values) => orderKey(type, readValue(type, values[name]));
    });
    try {
      return JSON.stringify(parts.map((part) => part(row)));
    } catch (error) {
      if (error instanceof ValueError) return "";
      throw error;
    }
  };
}

/** One more than the greatest number that the array holds or that has been given out. */
function counter(rows: readonly HookValues[], name: string): () => number {
  let greatest = 0;
  let seen: { readonly length: number; readonly last: unknown } | undefined;
  return () => {
    if (seen?.length !== rows.length || seen.last !== rows.at(-1)) {
      for (const row of rows) if (Number(row[name]) > greatest) greatest = Number(row[name]);
      seen = { length: rows.length, last: rows.at(-1) };
    }
    return ++greatest;
  };
}

function columnsOf(
  rows: readonly object[],
  { columns = inferTypes(rows), key = [] }: ArrayModelOptions,
): OpenModel["columns"] {
  if (Object.keys(columns).length === 0) {
    throw new RowgateError(
      "BAD_CONFIGURATION",
      "The array has no values to take columns from. Give columns.",
    );
  }
  const [name = "", second] = key;
  const column = second === undefined ? columnOf({ columns }, name) : undefined;
  if (!column || !/^Int!?$/.test(column.type) || column.default !== undefined) return columns;
  return { ...columns, [name]: { ...column, default: counter(rows, name) } };
}

export function openArray(rows: readonly object[], options: ArrayModelOptions): OpenModel {
  if (!Array.isArray(rows) || !rows.every((row) => typeof row === "object" && row !== null)) {
    throw new RowgateError("BAD_CONFIGURATION", "arrayModel takes an array of objects.");
  }
  checkOptions(options, { columns: z.unknown(), key: listOf(text), description: anyText, readOnly: flag });
  const array = rows as object[];
  const { key = [], description } = options;
  const columns = columnsOf(array, options);
  const reading: OpenModel = {
    columns,
    description,
    inferred: options.columns ? [] : Object.keys(columns),
    rows: () => [...array],
    slice: (offset, limit) => array.slice(offset, offset + limit),
    count: () => array.length,
    version: arrayVersion(array, Object.keys(columns)),
  };
  const identify = identifier(reading, key);
  const edits = options.readOnly || !Object.isExtensible(array) ? {} : arrayEdits(array, identify);
  if (key.length === 0) return { ...reading, ...edits, update: undefined, delete: undefined };

  // The array may change at any time, so an index is trusted about an absent key only for one request.
  let index = new Map<string, number>();
  let indexedFor: AbortSignal | undefined;
  return {
    ...reading,
    ...edits,
    key,
    find(wanted, { signal }) {
      const identity = identify(wanted);
      const row = array[index.get(identity) ?? -1];
      if (row && identify(row) === identity) return row;
      if (indexedFor !== signal || index.has(identity))
        [index, indexedFor] = [positionsOf(array, identify), signal];
      return array[index.get(identity) ?? -1];
    },
  };
}
