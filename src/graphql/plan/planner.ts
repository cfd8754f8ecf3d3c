import {
  assertObjectType,
  getNamedType,
  getNullableType,
  isLeafType,
  isListType,
  Kind,
  TypeNameMetaFieldDef,
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLField,
  type GraphQLObjectType,
  type GraphQLSchema,
  type SelectionSetNode,
} from "graphql";
import type { RoleView } from "../../access/role-view.js";
import type { Backend } from "../../backend/backend.js";
import type { Variables } from "../../reads/reader.js";
import { collectFields } from "../graphql-internals.js";
import { compileArguments } from "./compile-arguments.js";
import type { FieldPlan, ObjectPlan, PlannedField } from "./object-plan.js";

export type Arguments = Readonly<Record<string, unknown>>;

/** Kept with a field's definition. `scope` is what its parent is planning: a row, a page, a payload. */
export type PlanField<Scope = never, Source = never> = (
  field: SelectedField,
  scope: Scope,
) => FieldPlan<Source>;

/** What planning may know. Of the variables, that is only those which `@skip` and `@include` use. */
export interface Planner {
  readonly backend: Backend;
  readonly view: RoleView;
  readonly schema: GraphQLSchema;
  readonly fragments: Readonly<Record<string, FragmentDefinitionNode>>;
  readonly conditions: Variables;
}

/** One response key of a selection. */
export class SelectedField {
  constructor(
    readonly planner: Planner,
    readonly key: string,
    readonly definition: GraphQLField<unknown, unknown>,
    readonly nodes: readonly FieldNode[],
  ) {}

  /** Reads the arguments from a request's variables. */
  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- the field's definition, made at run time, is what gives them this type
  arguments<Given = Arguments>(): (variables: Variables) => Given {
    const [node] = this.nodes;
    if (!node) throw new RangeError("A selected field has at least one node");
    return compileArguments(this.definition, node) as (variables: Variables) => Given;
  }

  /** Plans the subfields, as those of `typeName` if the field's own type is abstract. */
  select(scope: unknown, typeName?: string): ObjectPlan {
    const type = typeName ? this.planner.schema.getType(typeName) : getNamedType(this.definition.type);
    const selections = this.nodes.flatMap((node) => node.selectionSet?.selections ?? []);
    return planObject(this.planner, assertObjectType(type), { kind: Kind.SELECTION_SET, selections }, scope);
  }
}

export function planObject(
  planner: Planner,
  type: GraphQLObjectType,
  selectionSet: SelectionSetNode,
  scope: unknown,
): ObjectPlan {
  const { schema, fragments, conditions } = planner;
  const fields = new Map<string, PlannedField>();
  let hasResolvers = false;
  let needsExecutor = false;
  let overhead = 2;
  for (const [key, nodes] of collectFields(schema, fragments, conditions, type, selectionSet)) {
    const name = nodes[0]?.name.value ?? key;
    overhead += key.length + 4;
    if (name === TypeNameMetaFieldDef.name) {
      fields.set(key, { type: TypeNameMetaFieldDef.type, get: () => type.name });
      overhead += type.name.length;
      continue;
    }
    const definition = type.getFields()[name];
    const planField = definition?.extensions.plan as PlanField<unknown, unknown> | undefined;
    if (!definition || !planField) {
      hasResolvers = true;
      continue;
    }
    const { get, object, bytes = 0 } = planField(new SelectedField(planner, key, definition, nodes), scope);
    fields.set(key, { type: definition.type, get, object });
    overhead += bytes;
    if (typeof object === "object") {
      needsExecutor ||= object.needsExecutor;
      if (!isListType(getNullableType(definition.type))) overhead += object.overhead;
    } else if (!object && !isLeafType(getNamedType(definition.type))) {
      needsExecutor = true;
    }
  }
  return {
    typeName: type.name,
    fields,
    hasResolvers,
    needsExecutor: needsExecutor || hasResolvers,
    overhead,
  };
}

/** For a field that is a property of a plain object, or a list of plain objects. */
export const planProperty: PlanField<unknown, Arguments> = (field) => {
  const { name, type } = field.definition;
  const object = isLeafType(getNamedType(type)) ? undefined : field.select(undefined);
  return { get: (source) => source[name] ?? null, object };
};

/** For a field that only groups others, which read the same source within the same scope. */
export const planGroup: PlanField<unknown, unknown> = (field, scope) => ({
  get: (source) => source,
  object: field.select(scope),
});
