import type { GraphQLSchema } from "graphql";
import type { Backend } from "../backend/backend.js";
import type { RoleView } from "../access/role-view.js";
import { defineBlobFields } from "./blobs/blob-fields.js";
import { defineSubscriptionFields } from "./changes/subscription-fields.js";
import type { Extend } from "./schema/builder.js";
import { defineDataModelFields } from "./schema/data-model-types.js";
import { Definitions } from "./schema/definitions.js";
import { extendSchema } from "./schema/extend-schema.js";
import { defineMutationFields } from "./schema/mutation-fields.js";
import { defineQueryFields } from "./schema/query-fields.js";

const schemas = new WeakMap<RoleView, GraphQLSchema>();

/** The schema that one role sees. It is built on first use. */
export function buildSchema(backend: Backend, view: RoleView): GraphQLSchema {
  let schema = schemas.get(view);
  if (schema) return schema;
  const definitions = new Definitions(backend, view);
  defineQueryFields(definitions);
  defineDataModelFields(definitions);
  defineMutationFields(definitions);
  defineBlobFields(definitions);
  defineSubscriptionFields(definitions);

  const toSchema = (): GraphQLSchema =>
    definitions.builder.toSchema({ sortSchema: false, extensions: { backend } });
  const { extend } = backend.config as { readonly extend?: Extend };
  if (!extend) definitions.finish(false);
  schema = extend ? extendSchema(definitions, extend, toSchema) : toSchema();
  schemas.set(view, schema);
  return schema;
}
