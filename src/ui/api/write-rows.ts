import type { Content } from "../../sets/holder-state.js";
import type { Problem } from "./api-error.js";
import type { Client, Variables } from "./client.js";
import type { Model } from "./models.js";
import { operation, type Argument } from "./read-rows.js";
import { keyOf, noteWrite, rowShape, type Row, type Values, type WireRow } from "./row.js";

/** The fields that a person has changed. */
export type Changes = ReadonlyMap<string, Content>;

export function createInput(changes: Changes): Variables {
  return Object.fromEntries(
    [...changes].filter(([, { isDefault }]) => !isDefault).map(([id, { value }]) => [id, value]),
  );
}

/** Sends what changed, and expects each of those fields to be as it was read. A blob's bytes were never read. */
export function updateInput(model: Model, original: Values, changes: Changes): Variables {
  const ids = [...changes.keys()];
  const isKnown = (id: string): boolean =>
    id in original && (model.row.get(id)?.type.kind !== "Blob" || original[id] === null);
  return {
    key: keyOf(model, original),
    set: createInput(changes),
    toDefault: ids.filter((id) => changes.get(id)?.isDefault),
    expect: Object.fromEntries(ids.filter(isKnown).map((id) => [id, original[id]])),
  };
}

export interface Outcome {
  /** Absent after a refusal, and where the role may not read the row. */
  readonly row?: Row;
  readonly problems: readonly Problem[];
}

/** Updates the row whose values were `original`, or without them creates one. */
export async function writeRow(
  client: Client,
  model: Model,
  { original, changes, dryRun }: { original?: Values; changes: Changes; dryRun: boolean },
): Promise<Outcome> {
  const { name } = model;
  const update = original && updateInput(model, original, changes);
  const args: Record<string, Argument> = update
    ? {
        key: { type: `${name}KeyInput!`, value: update.key },
        set: { type: `${name}Patch`, value: update.set },
        toDefault: { type: `[${name}ColumnName!]`, value: update.toDefault },
        expect: { type: `${name}Patch`, value: update.expect },
      }
    : {
        input: {
          type: `${name}CreateInput!`,
          value: model.creatable.length > 0 ? createInput(changes) : undefined,
        },
      };
  const shape = rowShape(client, model);
  const row = dryRun || model.connectionField === null ? "" : `row { ${shape.selection} }`;
  const { result } = await client.request<{ result: { row?: WireRow | null; errors: Problem[] } }>(
    ...operation(
      "mutation",
      `${update ? "update" : "create"}${name}`,
      { ...args, dryRun: { type: "Boolean!", value: dryRun } },
      `${row} errors { code message fields }`,
    ),
  );
  if (!dryRun) noteWrite();
  return { row: result.row ? shape.read(result.row) : undefined, problems: result.errors };
}
