import { getNullableType, isListType, type GraphQLResolveInfo } from "graphql";
import { requestOf, type RequestState } from "../request/request-state.js";
import { objectPlanOf, type ObjectPlan, type PlannedField } from "./object-plan.js";
import { planOperation } from "./operation-plan.js";
import { runReads, runWrite } from "./run-plan.js";

/** The parent value that the standard executor passes to the resolvers of a planned object. */
export class Planned {
  // Private, as a row's values are copied onto this object for users' resolvers.
  readonly #plan: ObjectPlan;
  readonly #source: unknown;

  constructor(plan: ObjectPlan, source: unknown) {
    this.#plan = plan;
    this.#source = source;
    if (plan.expose) Object.assign(this, plan.expose(source as never));
  }

  static typeNameOf(planned: Planned): string {
    return planned.#plan.typeName;
  }

  /** The resolver of every planned field below the root. */
  static resolve(parent: Planned, request: RequestState, info: GraphQLResolveInfo): unknown {
    const field = parent.#plan.fields.get(String(info.path.key));
    if (!field) throw new RangeError(`${info.parentType.name}.${info.fieldName} was not planned`);
    const value = field.get(parent.#source, request);
    if (!field.object || value === null || value === undefined) return value;
    if (!isListType(getNullableType(field.type))) return wrap(field, value);
    return (value as unknown[]).map((item) => wrap(field, item));
  }
}

function wrap(field: PlannedField, value: unknown): unknown {
  const plan = value === null ? undefined : objectPlanOf(field, value);
  return plan ? new Planned(plan, value) : value;
}

/** The resolver of every planned root field. */
export async function resolveRoot(context: unknown, info: GraphQLResolveInfo): Promise<unknown> {
  const request = requestOf(context, info);
  const variables = info.variableValues;
  const plan = planOperation(request, info, variables);
  const key = String(info.path.key);
  const write = plan.writes.get(key);
  await (write ? runWrite(request, key, write, variables) : runReads(request, plan, variables));
  return Planned.resolve(new Planned(plan.root, request), request, info);
}
