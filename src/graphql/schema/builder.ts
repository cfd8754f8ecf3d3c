import "@pothos/core";
import type { Claims, HookContext, HookValue } from "../../config/config.js";

/** What the resolver of an `extend` field gets as its context. */
export interface ExtendContext {
  readonly claims: Claims;
  /** True inside the payload of a mutation with `dryRun`, where `query` rolls back what it writes. */
  readonly dryRun: boolean;
  /** Runs SQL, which passes no model's rules or hooks: read-only in a query, and as one transaction in a mutation. */
  readonly query: HookContext["query"];
}

/** Any name may be a type, since types come from the database. */
export interface BuilderTypes {
  Context: ExtendContext;
  DefaultFieldNullability: false;
  Objects: Record<string, HookValue>;
  Interfaces: Record<string, HookValue>;
  Scalars: Record<string, { Input: HookValue; Output: HookValue }>;
}

export type Builder = PothosSchemaTypes.SchemaBuilder<PothosSchemaTypes.ExtendDefaultTypes<BuilderTypes>>;

/** Adds the user's own types and fields. It is called once for each role's schema. */
export type Extend = (builder: Builder) => void;
