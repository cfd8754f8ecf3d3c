import { isNode } from "../../access/role-view.js";
import { decodeBlobId, mayReadBlob, noSuchBlob } from "../../blobs/blob-address.js";
import { loaderByKey } from "../plan/load-row.js";
import { Planned } from "../plan/resolve-planned.js";
import { dryRunArgument } from "../schema/apply-edits-field.js";
import type { Definitions, FieldSpec } from "../schema/definitions.js";
import { blobMutationField, blobMutations } from "./blob-mutations.js";
import { planBlob, blobType } from "./blob-type.js";

export function defineBlobFields(definitions: Definitions): void {
  const { Query, Mutation } = definitions.roots;
  const named = [...definitions.view.models.values()].filter(isNode);
  const readable = named.flatMap(({ read }) => [...(read?.columns.values() ?? [])]);
  if (readable.some(({ type }) => type.kind === "Blob")) Query.blob = blobByIdField(definitions);
  for (const mutation of blobMutations(definitions)) {
    Mutation[mutation.name] = blobMutationField(definitions, {
      ...mutation,
      args: { ...mutation.args, ...dryRunArgument },
    });
  }
}

function blobByIdField(definitions: Definitions): FieldSpec {
  return {
    type: blobType(definitions),
    description: "The blob with this id. Null if its cell is NULL.",
    args: { id: { type: "ID!" } },
    async resolve(_parent, { id }: { id: string }, request, info) {
      const address = decodeBlobId(request.caller, "id", id);
      if (!address || !mayReadBlob(request.caller, address)) throw noSuchBlob();
      const { model, column, key } = address;
      const found = await loaderByKey(request, info, `blob ${model.name} ${column.name}`, (field) =>
        planBlob(field, address),
      ).load(key);
      if (!found) throw noSuchBlob();
      return found.plan.length(found.row) === null ? null : new Planned(found.plan.object, found.row);
    },
  };
}
