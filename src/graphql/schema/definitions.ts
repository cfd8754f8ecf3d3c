import SchemaBuilder from "@pothos/core";
import type { GraphQLResolveInfo, GraphQLScalarType } from "graphql";
import type { Backend } from "../../backend/backend.js";
import type { RoleView } from "../../access/role-view.js";
import type { PlanField } from "../plan/planner.js";
import { Planned, resolveRoot } from "../plan/resolve-planned.js";
import { requestOf, type RequestState } from "../request/request-state.js";
import type { Builder, BuilderTypes } from "./builder.js";

/** `type` is written as in SDL, with at most one list: `Int`, `[Album!]!`. */
export interface InputSpec {
  readonly type: string;
  readonly description?: string;
  readonly defaultValue?: unknown;
}

export type InputSpecs = Readonly<Record<string, InputSpec>>;

type Resolve = (parent: never, given: never, request: RequestState, info: GraphQLResolveInfo) => unknown;

/** With neither `plan` nor `resolve`, it reads a property of its parent. With both, `plan` serves a planned parent. */
export interface FieldSpec extends Omit<InputSpec, "defaultValue"> {
  readonly args?: InputSpecs;
  readonly plan?: PlanField;
  readonly resolve?: Resolve;
  readonly subscribe?: Resolve;
}

export type FieldSpecs = Readonly<Record<string, FieldSpec>>;

interface TypeOptions {
  readonly description?: string;
}

/**
 * Defines one role's schema through Pothos. Types are known by name, since they come from a database
 * at run time, and each is defined when a field first names it, so that the schema holds nothing unused.
 */
export class Definitions {
  readonly builder: Builder = new SchemaBuilder<BuilderTypes>({ defaultFieldNullability: false });
  readonly roots: Readonly<Record<"Query" | "Mutation" | "Subscription", Record<string, FieldSpec>>> = {
    Query: {},
    Mutation: {},
    Subscription: {},
  };
  readonly #named = new Set<string>();
  readonly #pending: (() => void)[] = [];

  constructor(
    readonly backend: Backend,
    readonly view: RoleView,
  ) {}

  /** This and the next four methods define a type, at most once, and return its name. */
  object(name: string, options: TypeOptions & { interfaces?: string[] }, fields: () => FieldSpecs): string {
    return this.#once(name, () => {
      const specs = fields();
      this.builder.objectType(name, { ...options, fields: (make) => outputFields(make, specs, false) });
    });
  }

  interface(name: string, options: TypeOptions, fields: FieldSpecs): string {
    return this.#once(name, () => {
      this.builder.interfaceType(name, {
        ...options,
        resolveType: (value) => Planned.typeNameOf(value as Planned),
        fields: (make) => outputFields(make, fields, false),
      });
    });
  }

  input(name: string, options: TypeOptions & { isOneOf?: boolean }, fields: () => InputSpecs): string {
    return this.#once(name, () => {
      const specs = fields();
      this.builder.inputType(name, {
        ...options,
        fields: (make) => mapValues(specs, (spec) => make.field(inputOptions(spec))),
      });
    });
  }

  enum(name: string, options: TypeOptions, values: Readonly<Record<string, string | undefined>>): string {
    return this.#once(name, () => {
      this.builder.enumType(name, {
        ...options,
        values: mapValues(values, (description) => ({ description })),
      });
    });
  }

  scalar(scalar: GraphQLScalarType): string {
    return this.#once(scalar.name, () => this.builder.addScalarType(scalar.name, scalar));
  }

  /** Defines every type that a field has named. A root without fields is left out, unless `extend` may add to it. */
  finish(keepsEmptyRoots: boolean): void {
    // A queue, as recursion would follow a long chain of relations to the end of the stack.
    for (const define of this.#pending) define();
    this.#pending.length = 0;
    const { Query, Mutation, Subscription } = this.roots;
    const isKept = (specs: FieldSpecs): boolean => keepsEmptyRoots || Object.keys(specs).length > 0;
    this.builder.queryType({ fields: (make) => outputFields(make, Query, true) });
    if (isKept(Mutation)) this.builder.mutationType({ fields: (make) => outputFields(make, Mutation, true) });
    if (isKept(Subscription)) {
      this.builder.subscriptionType({ fields: (make) => outputFields(make, Subscription, true) });
    }
  }

  #once(name: string, define: () => unknown): string {
    if (!this.#named.has(name)) this.#pending.push(define);
    this.#named.add(name);
    return name;
  }
}

/** Pothos's field builders, without the type parameters that only a schema written by hand can fill. */
interface FieldMaker {
  readonly field: (options: never) => unknown;
  readonly arg: (options: never) => unknown;
}

function outputFields(make: FieldMaker, specs: FieldSpecs, isRoot: boolean): never {
  return mapValues(specs, (spec) => {
    const { type, nullable, itemsNullable } = readType(spec.type);
    return make.field({
      type,
      nullable: Array.isArray(type) ? { list: nullable, items: itemsNullable } : nullable,
      description: spec.description,
      args: spec.args && mapValues(spec.args, (argument) => make.arg(inputOptions(argument))),
      extensions: { plan: spec.plan },
      resolve: resolverOf(spec, isRoot),
      subscribe: spec.subscribe && withRequest(spec.subscribe),
    } as never);
  }) as never;
}

type Resolver = (parent: unknown, given: unknown, context: unknown, info: GraphQLResolveInfo) => unknown;

const resolvePlannedRoot: Resolver = (_parent, _given, context, info) => resolveRoot(context, info);
const resolvePlanned: Resolver = (parent, _given, context, info) =>
  Planned.resolve(parent as Planned, requestOf(context, info), info);
const resolveProperty: Resolver = (parent, _given, _context, info) =>
  (parent as Record<string, unknown>)[info.fieldName];

function resolverOf({ plan, resolve }: FieldSpec, isRoot: boolean): Resolver {
  if (!resolve) return !plan ? resolveProperty : isRoot ? resolvePlannedRoot : resolvePlanned;
  const unplanned = withRequest(resolve);
  return !plan
    ? unplanned
    : (parent, ...rest) => (parent instanceof Planned ? resolvePlanned : unplanned)(parent, ...rest);
}

function withRequest(resolve: Resolve): Resolver {
  return (parent, given, context, info) =>
    resolve(parent as never, given as never, requestOf(context, info), info);
}

function inputOptions(spec: InputSpec): never {
  const { type, nullable, itemsNullable } = readType(spec.type);
  const required = Array.isArray(type) ? { list: !nullable, items: !itemsNullable } : !nullable;
  return { type, required, description: spec.description, defaultValue: spec.defaultValue } as never;
}

function readType(text: string): { type: string | [string]; nullable: boolean; itemsNullable: boolean } {
  const name = text.replace(/[[\]!]/g, "");
  return {
    type: text.startsWith("[") ? [name] : name,
    nullable: !text.endsWith("!"),
    itemsNullable: !text.includes("!]"),
  };
}

function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  map: (value: From) => To,
): Record<string, To> {
  const mapped: Record<string, To> = {};
  for (const name in record) mapped[name] = map(record[name] as From);
  return mapped;
}
