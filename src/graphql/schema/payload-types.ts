import type { ModelView } from "../../access/role-view.js";
import { generatedTypeNames } from "../../catalog/generated-names.js";
import type { Model } from "../../catalog/model.js";
import type { Input } from "../../edits/edit.js";
import { Refusal, type EditProblem } from "../../edits/refusal.js";
import { editErrorCodes } from "../../errors/rowgate-error.js";
import type { Variables } from "../../reads/reader.js";
import type { Row, Selection } from "../../reads/selection.js";
import type { ObjectPlan } from "../plan/object-plan.js";
import type { Steps } from "../plan/operation-plan.js";
import { newSelection, planOwnRow } from "../plan/plan-row.js";
import { planProperty, type PlanField, type SelectedField } from "../plan/planner.js";
import type { RequestState } from "../request/request-state.js";
import type { Definitions, FieldSpec, FieldSpecs } from "./definitions.js";
import { nodeInterface, rowType } from "./row-types.js";

/** What a mutation's selection asks of its payload. */
export class PayloadScope {
  selectsErrors = false;
  /** For one error in the response: its bytes of keys and punctuation, and how many fields show `message` or `fields`. */
  readonly errorSize = { overhead: 0, texts: 0 };
  readonly #rowFields: SelectedField[] = [];
  readonly #plans = new Map<Model, { selection: Selection; objects: ObjectPlan[] }>();

  get selectsRows(): boolean {
    return this.#rowFields.length > 0;
  }

  /** About how long a refusal is in the response, as `errors` or else in a GraphQL error. */
  bytesOf({ problems }: Refusal): number {
    const { overhead, texts } = this.errorSize;
    let bytes = 0;
    for (const { message, fields } of problems)
      bytes += overhead + (texts || 1) * (message.length + fields.join().length);
    return bytes;
  }

  /** Registers a field that holds rows. The function that it returns gives that field's plan for a model's row. */
  addRows(field: SelectedField): (model: Model) => ObjectPlan {
    const index = this.#rowFields.push(field) - 1;
    return (model) => {
      const object = this.#planOf(model)?.objects[index];
      if (!object) throw new RangeError(`No plan was made for ${model.name}`);
      return object;
    };
  }

  /** What the payload's row fields select of a model, together. Undefined if it has no such field. */
  selectionOf(model: Model): Selection | undefined {
    return this.#planOf(model)?.selection;
  }

  // Made on first use, as a batch may hold rows of any model.
  #planOf(model: Model): { selection: Selection; objects: ObjectPlan[] } | undefined {
    const [first] = this.#rowFields;
    if (first && !this.#plans.has(model)) {
      const selection = newSelection(first.planner, model);
      this.#plans.set(model, {
        selection,
        objects: this.#rowFields.map((field) => planOwnRow(field, selection)),
      });
    }
    return this.#plans.get(model);
  }
}

/** Gives a payload's fields by name, or throws a `Refusal`. */
export type Mutate = (request: RequestState, given: Input, variables: Variables) => Promise<Input>;

/** Plans a root field of a mutation. `prepare` runs once, when the plan is made. */
export function planMutation(
  prepare: (scope: PayloadScope, field: SelectedField) => Mutate,
): PlanField<Steps> {
  return (field, steps) => {
    const { key } = field;
    const scope = new PayloadScope();
    const object = field.select(scope);
    const argumentsOf = field.arguments();
    const mutate = prepare(scope, field);
    steps.writes.set(key, async (request, variables) => {
      const given = argumentsOf(variables);
      if (given.dryRun === true) request.markDryRun(key);
      try {
        return await mutate(request, given, variables);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        request.budget.spend(0, scope.bytesOf(error));
        // A client that does not look at `errors` must not take a refusal for success.
        if (scope.selectsErrors) return { errors: error.problems };
        throw error;
      }
    });
    return { get: (request: RequestState) => request.resultOf(key), object };
  };
}

/** A payload type: `fields`, and `errors`. */
export function payloadType(definitions: Definitions, name: string, fields: () => FieldSpecs): string {
  return definitions.object(name, {}, () => ({ ...fields(), errors: errorsField(definitions) }));
}

export function rowPayload(definitions: Definitions, view: ModelView): string {
  const row = (): FieldSpec => ({
    type: rowType(definitions, view),
    description: "The row as stored. Null if the edit was refused, or if you may not read the row.",
    plan: (field, scope: PayloadScope) => {
      const objectOf = scope.addRows(field);
      return { get: (payload: Input) => payload.row ?? null, object: () => objectOf(view.model) };
    },
  });
  return payloadType(definitions, generatedTypeNames(view.model.name).payload, (): FieldSpecs =>
    view.read ? { row: row() } : {},
  );
}

export function deletePayload(definitions: Definitions): string {
  return payloadType(definitions, "DeletePayload", () => ({
    deletedNodeId: { type: "ID", plan: planProperty },
  }));
}

export function countPayload(definitions: Definitions): string {
  return payloadType(definitions, "CountPayload", () => ({
    count: {
      type: "Int!",
      description: "How many rows were changed.",
      plan: () => ({ get: (payload: Input) => payload.count ?? 0 }),
    },
  }));
}

export function editsPayload(definitions: Definitions): string {
  return payloadType(definitions, "EditsPayload", () => ({
    rows: {
      type: `[${nodeInterface(definitions)}]!`,
      description: "The row of each edit, as stored; null for a delete or a keyless row. Empty if refused.",
      plan: (field, scope: PayloadScope) => {
        const objectOf = scope.addRows(field);
        return {
          get: (payload: Input) => payload.rows ?? [],
          object: (row: Row & { model: Model }) => objectOf(row.model),
        };
      },
    },
  }));
}

function errorsField(definitions: Definitions): FieldSpec {
  const code = definitions.enum(
    "EditErrorCode",
    {},
    Object.fromEntries(editErrorCodes.map((name) => [name, undefined])),
  );
  const planText: PlanField<PayloadScope> = (field, scope) => {
    scope.errorSize.texts++;
    return planProperty(field, scope);
  };
  const error = definitions.object("EditError", { description: "Why an edit was refused." }, () => ({
    code: { type: `${code}!`, plan: planProperty },
    message: { type: "String!", plan: planText },
    fields: { type: "[String!]!", description: "The fields to show the message beside.", plan: planText },
    edit: { type: "Int", description: "In `applyEdits`, the index of the edit.", plan: planProperty },
  }));
  return {
    type: `[${error}!]!`,
    description: "Empty if the edit was saved. Otherwise nothing was changed.",
    plan: (field, scope: PayloadScope) => {
      scope.selectsErrors = true;
      const get = (payload: { errors?: readonly EditProblem[] }): unknown => payload.errors ?? [];
      const object = field.select(scope);
      scope.errorSize.overhead += object.overhead;
      return { get, object };
    },
  };
}
