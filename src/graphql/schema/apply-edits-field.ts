import type { Caller } from "../../backend/caller.js";
import { isNode } from "../../access/role-view.js";
import { requestedEdit, type BlobRequest } from "../../blobs/requested-edit.js";
import { generatedTypeNames, mutationNames } from "../../catalog/generated-names.js";
import type { Locator, Model } from "../../catalog/model.js";
import { limitExceeded } from "../../config/limits.js";
import { applyBatch, type DeferredEdit } from "../../edits/apply-edit.js";
import type { Edit, Input, Written } from "../../edits/edit.js";
import { inTransaction } from "../../edits/writer.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { fetchLocated } from "../../reads/fetch-rows.js";
import type { Reader } from "../../reads/reader.js";
import type { Row } from "../../reads/selection.js";
import { blobMutations } from "../blobs/blob-mutations.js";
import type { Definitions, FieldSpec, InputSpec, InputSpecs } from "./definitions.js";
import { editArguments } from "./edit-arguments.js";
import { editsPayload, planMutation, type Mutate, type PayloadScope } from "./payload-types.js";

export const dryRunArgument: InputSpecs = {
  dryRun: { type: "Boolean!", defaultValue: false, description: "Do all the work, then roll it back." },
};

/** A field of the `Edit` input. */
interface EditChoice extends InputSpec {
  readonly toEdit: (given: Input, caller: Caller) => Edit | DeferredEdit;
}

/** Undefined when the role may edit nothing. */
export function applyEditsField(definitions: Definitions): FieldSpec | undefined {
  const choices = editChoices(definitions);
  if (choices.size === 0) return undefined;
  const edit = definitions.input("Edit", { isOneOf: true, description: "One edit of a batch." }, () =>
    Object.fromEntries(choices),
  );
  return {
    type: editsPayload(definitions),
    description: "Applies the edits in order, in one transaction: all of them or none.",
    args: { edits: { type: `[${edit}!]!` }, ...dryRunArgument },
    plan: planMutation((scope) => batchMutation(choices, scope)),
  };
}

function editChoices(definitions: Definitions): Map<string, EditChoice> {
  const choices = new Map<string, EditChoice>();
  for (const view of definitions.view.models.values()) {
    const { model } = view;
    const names = mutationNames(model.name);
    const types = generatedTypeNames(model.name);
    for (const [kind, args] of editArguments(definitions, view)) {
      if (kind === "create" && args.input) {
        choices.set(names.create, { type: types.createInput, toEdit: (input) => ({ kind, model, input }) });
      } else if (kind === "update" || kind === "upsert" || kind === "delete") {
        const type = definitions.input(types[`${kind}Input`], {}, () => args);
        choices.set(names[kind], { type, toEdit: (given) => ({ ...given, kind, model }) as Edit });
      }
    }
  }
  for (const { name, inputName, args } of blobMutations(definitions)) {
    const type = definitions.input(inputName, {}, () => args);
    choices.set(name, {
      type,
      toEdit: (given, caller) => requestedEdit(caller, given as unknown as BlobRequest),
    });
  }
  return choices;
}

function batchMutation(choices: ReadonlyMap<string, EditChoice>, scope: PayloadScope): Mutate {
  return ({ caller, budget }, given, variables) => {
    const { backend } = caller;
    const inputs = given.edits as readonly Readonly<Record<string, Input>>[];
    if (inputs.length > backend.limits.maxEdits)
      throw limitExceeded(backend.limits, "maxEdits", "There are too many edits");
    const edits = inputs.flatMap((input) =>
      Object.entries(input).flatMap(([name, fields]) => choices.get(name)?.toEdit(fields, caller) ?? []),
    );
    const [provider = backend.provider, other] = new Set(
      edits.flatMap(({ model }) => (model ? backend.providerOf(model) : [])),
    );
    if (other) {
      throw new RowgateError(
        "BAD_INPUT",
        "In edits: one transaction cannot span a source and another model.",
      );
    }
    return inTransaction(caller, provider, { dryRun: given.dryRun === true }, async (writer) => {
      const written = await applyBatch(writer, edits, scope.selectsRows ? "locator" : undefined);
      return {
        rows: await readBack({ caller, session: writer.transaction, variables, budget }, scope, written),
      };
    });
  };
}

/** The rows as the whole batch leaves them, by one statement for each model. */
async function readBack(
  reader: Reader,
  scope: PayloadScope,
  written: readonly Written[],
): Promise<(Row | null)[]> {
  const rows: (Row | null)[] = written.map(() => null);
  const byModel = new Map<Model, { places: number[]; locators: Locator[] }>();
  for (const [place, { model, locator }] of written.entries()) {
    if (!locator || !isNode(reader.caller.view.models.get(model.name))) continue;
    let group = byModel.get(model);
    if (!group) byModel.set(model, (group = { places: [], locators: [] }));
    group.places.push(place);
    group.locators.push(locator);
  }
  for (const [model, { places, locators }] of byModel) {
    const selection = scope.selectionOf(model);
    const found = selection ? await fetchLocated(reader, selection, locators) : [];
    for (const [index, place] of places.entries()) {
      const row = found[index];
      if (row) rows[place] = Object.assign(row, { model });
    }
  }
  return rows;
}
