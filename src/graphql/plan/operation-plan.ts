import { Kind, type GraphQLResolveInfo, type OperationDefinitionNode, type SelectionSetNode } from "graphql";
import type { Caller } from "../../backend/caller.js";
import type { Provider } from "../../providers/provider.js";
import { variableOf, type Reader, type Variables } from "../../reads/reader.js";
import type { RequestState } from "../request/request-state.js";
import { variablesIn } from "./compile-arguments.js";
import type { ObjectPlan } from "./object-plan.js";
import { planObject, type Planner } from "./planner.js";

/** A root field of a query. */
export interface ReadStep {
  readonly key: string;
  readonly provider: Provider;
  /** The most statements that it runs. */
  readonly statements: number;
  /** Finds one row of a table by a unique key. */
  readonly isLookup?: boolean;
  /** Its SQL was written by a user, so even a single statement runs in a read-only transaction. */
  readonly runsUserSql?: boolean;
  /** Runs before any connection is taken, as it may wait for a hook. Its result is given to `run`. */
  readonly prepare?: (request: RequestState, variables: Variables) => Promise<unknown>;
  readonly run: (reader: Reader, prepared: unknown) => Promise<unknown>;
}

/** A root field of a mutation. */
export type WriteStep = (request: RequestState, variables: Variables) => Promise<unknown>;

/** The scope in which root fields are planned. Each adds the read or the write that it needs. */
export interface Steps {
  readonly reads: ReadStep[];
  /** By response key, in the order in which they run. */
  readonly writes: Map<string, WriteStep>;
}

/** Immutable, and made with no I/O. The getters of the root's fields read from the `RequestState`. */
export interface OperationPlan extends Steps {
  readonly planner: Planner;
  readonly root: ObjectPlan;
}

export type Operation = Pick<GraphQLResolveInfo, "schema" | "operation" | "fragments">;

interface Variants {
  readonly schema: Operation["schema"];
  readonly conditionNames: readonly string[];
  readonly plans: Map<string, OperationPlan>;
}

// Plans live as long as their document does in the bounded cache of documents.
const cache = new WeakMap<OperationDefinitionNode, Variants>();
const plannedBefore = new WeakSet<OperationDefinitionNode>();
const maxVariants = 8;

/** The plan for an operation, kept for each role and each way that `@skip` and `@include` go. */
export function planOperation(request: RequestState, target: Operation, variables: Variables): OperationPlan {
  return request.memoize("plan", () => findPlan(request.caller, target, variables));
}

function findPlan(caller: Caller, target: Operation, variables: Variables): OperationPlan {
  const { schema, operation, fragments } = target;
  let variants = cache.get(operation);
  if (variants?.schema !== schema) {
    const selectionSets = [operation, ...Object.values(fragments)].map(({ selectionSet }) => selectionSet);
    variants = {
      schema,
      conditionNames: [...new Set(selectionSets.flatMap(conditionsIn))],
      plans: new Map(),
    };
    // Cached only the second time: a `WeakMap` keeps a one-off plan and its document until a full garbage collection.
    if (plannedBefore.has(operation)) cache.set(operation, variants);
    else plannedBefore.add(operation);
  }
  let variant = "";
  for (const name of variants.conditionNames) variant += `${String(variableOf(variables, name))} `;
  let plan = variants.plans.get(variant);
  if (plan) return plan;

  const conditions = Object.fromEntries(
    variants.conditionNames.map((name) => [name, variableOf(variables, name)]),
  );
  const planner = { backend: caller.backend, view: caller.view, schema, fragments, conditions };
  const steps: Steps = { reads: [], writes: new Map() };
  const rootType = schema.getRootType(operation.operation);
  if (!rootType) throw new RangeError(`The schema has no ${operation.operation}`);
  plan = { ...steps, planner, root: planObject(planner, rootType, operation.selectionSet, steps) };
  if (variants.plans.size === maxVariants) variants.plans.clear();
  variants.plans.set(variant, plan);
  return plan;
}

function conditionsIn({ selections }: SelectionSetNode): string[] {
  return selections.flatMap((selection) => [
    ...(selection.directives ?? []).flatMap((directive) =>
      (directive.arguments ?? []).flatMap(({ value }) => variablesIn(value)),
    ),
    ...(selection.kind !== Kind.FRAGMENT_SPREAD && selection.selectionSet
      ? conditionsIn(selection.selectionSet)
      : []),
  ]);
}
