import { GraphQLSafeInt } from "graphql-scalars";
import { mayReadBlob, type BlobAddress } from "../../blobs/blob-address.js";
import { requestedEdit, type BlobRequest } from "../../blobs/requested-edit.js";
import type { Column, Locator } from "../../catalog/model.js";
import type { Input } from "../../edits/edit.js";
import { inTransaction } from "../../edits/writer.js";
import { fetchLocated } from "../../reads/fetch-rows.js";
import type { Reader } from "../../reads/reader.js";
import type { Row } from "../../reads/selection.js";
import type { ObjectPlan } from "../plan/object-plan.js";
import type { SelectedField } from "../plan/planner.js";
import type { Definitions, FieldSpec, InputSpecs } from "../schema/definitions.js";
import { payloadType, planMutation, type Mutate, type PayloadScope } from "../schema/payload-types.js";
import { valueType } from "../schema/scalars.js";
import { planBlob, blobType, type BlobPlan } from "./blob-type.js";

interface BlobMutation {
  readonly name: string;
  /** The type that holds the arguments inside `applyEdits`. */
  readonly inputName: string;
  readonly description: string;
  readonly args: InputSpecs;
}

/** None when the role may write no blob. */
export function blobMutations(definitions: Definitions): BlobMutation[] {
  const writable = [...definitions.view.models.values()].flatMap(({ update }) => [
    ...(update?.columns.values() ?? []),
  ]);
  if (!writable.some(({ type }) => type.kind === "Blob")) return [];
  const id = { type: "ID!" };
  const source = {
    data: { type: valueType(definitions, { kind: "Binary" }), description: "The bytes to write." },
    from: { type: "ID", description: "In place of `data`, the id of a blob to copy." },
  };
  return [
    {
      name: "writeBlob",
      inputName: "WriteBlobInput",
      description: "Writes at an offset. The blob grows as needed, and a gap is filled with zeros.",
      args: { id, offset: { type: `${definitions.scalar(GraphQLSafeInt)}!` }, ...source },
    },
    {
      name: "replaceBlob",
      inputName: "ReplaceBlobInput",
      description: "Replaces all the bytes of a blob.",
      args: { id, ...source },
    },
  ];
}

/** A selected `blob` of a payload. Which column it shows is known only when the mutation runs. */
interface BlobSelection {
  readonly field: SelectedField;
  readonly plans: Map<Column, BlobPlan>;
}

type BlobRow = Row & { readonly object: ObjectPlan };

const selections = new WeakMap<PayloadScope, BlobSelection[]>();

export function blobMutationField(definitions: Definitions, { description, args }: BlobMutation): FieldSpec {
  const type = payloadType(definitions, "BlobPayload", () => ({
    blob: {
      type: blobType(definitions),
      description: "The blob as stored. Null if the edit was refused, or if you may not read the blob.",
      plan: (field, scope: PayloadScope) => {
        const earlier = selections.get(scope) ?? [];
        selections.set(scope, [...earlier, { field, plans: new Map() }]);
        return {
          get: (payload: { blobs?: readonly (BlobRow | null)[] }) => payload.blobs?.[earlier.length] ?? null,
          object: (row: BlobRow) => row.object,
        };
      },
    },
  }));
  return { type, description, args, plan: planMutation((scope) => mutation(selections.get(scope) ?? [])) };
}

function mutation(selected: readonly BlobSelection[]): Mutate {
  return ({ caller, budget }, given: Input, variables) => {
    const { address, apply } = requestedEdit(caller, given as unknown as BlobRequest);
    const provider = address ? caller.backend.providerOf(address.model) : caller.backend.provider;
    return inTransaction(caller, provider, { dryRun: given.dryRun === true }, async (writer) => {
      const { locator } = await apply(writer);
      if (!address || !locator || !mayReadBlob(caller, address)) return {};
      const reader = { caller, session: writer.transaction, variables, budget };
      const blobs: (BlobRow | null)[] = [];
      for (const selection of selected) blobs.push(await readBack(reader, selection, address, locator));
      return { blobs };
    });
  };
}

async function readBack(
  reader: Reader,
  { field, plans }: BlobSelection,
  address: BlobAddress,
  locator: Locator,
): Promise<BlobRow | null> {
  const plan = plans.get(address.column) ?? planBlob(field, address);
  plans.set(address.column, plan);
  const [row] = await fetchLocated(reader, plan.selection, [locator]);
  return row && plan.length(row) !== null ? Object.assign(row, { object: plan.object }) : null;
}
