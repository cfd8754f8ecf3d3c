import type { GraphQLOutputType } from "graphql";
import type { RequestState } from "../request/request-state.js";

/** How one field of the response is read from what was fetched. Both lanes call the same `get`. */
export interface FieldPlan<Source = never> {
  /** `request` is the one being answered. A subscription's event may have been fetched for another subscriber. */
  readonly get: (source: Source, request: RequestState) => unknown;
  /** For a composite field: the plan of each object that `get` gives. Without it, resolvers answer the subfields. */
  readonly object?: ObjectPlan | ((value: never) => ObjectPlan);
  /** The value's estimated size in the response, if it is not a cell of the row. */
  readonly bytes?: number;
}

export interface PlannedField extends FieldPlan<unknown> {
  readonly type: GraphQLOutputType;
}

export interface ObjectPlan {
  readonly typeName: string;
  /** By response key, in the response's order. */
  readonly fields: ReadonlyMap<string, PlannedField>;
  /** Whether a selected field of this object has a resolver and no plan. */
  readonly hasResolvers: boolean;
  /** Whether such a field is selected at any depth, in which case only the standard executor can answer. */
  readonly needsExecutor: boolean;
  /** The bytes of the keys and punctuation of one object, without those of its lists' items. */
  readonly overhead: number;
  /** What a user's resolver sees as its parent. */
  readonly expose?: (source: never) => object;
  /** Made by the direct lane on first use. A `WeakMap` would keep one-off plans until a full garbage collection. */
  writeJson?: (source: unknown, request: RequestState) => void;
}

export function objectPlanOf(field: FieldPlan, value: unknown): ObjectPlan | undefined {
  return typeof field.object === "function" ? field.object(value as never) : field.object;
}
