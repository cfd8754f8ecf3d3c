import { createRequire } from "node:module";
import type * as SchemaTools from "@graphql-tools/utils";
import {
  defaultFieldResolver,
  getNamedType,
  isObjectType,
  OperationTypeNode,
  type GraphQLFieldConfig,
  type GraphQLResolveInfo,
  type GraphQLSchema,
} from "graphql";
import { isNode, type ModelView } from "../../access/role-view.js";
import { hookQuery } from "../../edits/hooks.js";
import { readOnlyQuery } from "../../edits/named-sql.js";
import { inTransaction } from "../../edits/writer.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { parseValue } from "../../values/codecs.js";
import { loadRow } from "../plan/load-row.js";
import { requestOf, type RequestState } from "../request/request-state.js";
import type { Extend, ExtendContext } from "./builder.js";
import type { Definitions } from "./definitions.js";
import { defineAllScalars } from "./scalars.js";

const rootNames = new Set(["Query", "Mutation", "Subscription"]);

/** Finishes the schema with the user's own fields, leaving out those that the role is not given by name. */
export function extendSchema(
  definitions: Definitions,
  extend: Extend,
  toSchema: () => GraphQLSchema,
): GraphQLSchema {
  const { backend, view } = definitions;
  // The user's code may name a model that this role lacks. An empty type stands in for it, and is removed below.
  const absent = new Set([...backend.catalog.models.keys()].filter((name) => !view.models.get(name)?.read));
  for (const name of absent) definitions.object(name, {}, () => ({}));
  defineAllScalars(definitions);
  definitions.finish(true);
  const own = toSchema();
  const grantNames: string[] = [];
  let extended: GraphQLSchema;
  try {
    extend(definitions.builder);
    extended = toSchema();
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    throw new RowgateError("BAD_CONFIGURATION", `The configuration's extend failed: ${reason}`, {
      cause: error,
    });
  }
  // Loaded only here, as it would slow every start.
  const { MapperKind, mapSchema, pruneSchema } = createRequire(import.meta.url)(
    "@graphql-tools/utils",
  ) as typeof SchemaTools;
  const schema = mapSchema(extended, {
    [MapperKind.OBJECT_TYPE]: (type) => (absent.has(type.name) ? null : type),
    [MapperKind.OBJECT_FIELD]: (field, fieldName, typeName) => {
      const ownType = own.getType(typeName);
      if (isObjectType(ownType)) {
        if (fieldName in ownType.getFields()) return field;
        const grantName = rootNames.has(typeName) ? fieldName : `${typeName}.${fieldName}`;
        grantNames.push(grantName);
        if (!view.grantsField(grantName) || (typeName === "Mutation" && backend.config.readOnly)) return null;
      }
      const returned = getNamedType(field.type).name;
      const rows = view.models.get(returned);
      return backend.catalog.models.has(returned) && !isNode(rows) ? null : userField(field, rows);
    },
  });
  const pruned = pruneSchema(schema);
  pruned.extensions = { ...pruned.extensions, grantNames };
  return pruned;
}

/** A resolver names a model's row by its key. The row is then read like any other, under the role's rules. */
function userField(
  field: GraphQLFieldConfig<unknown, unknown>,
  rows: ModelView | undefined,
): GraphQLFieldConfig<unknown, unknown> {
  const { resolve = defaultFieldResolver, subscribe } = field;
  async function load(
    request: RequestState,
    info: GraphQLResolveInfo,
    view: ModelView,
    found: unknown,
  ): Promise<unknown> {
    const given = (await found) as Record<string, unknown> | null | undefined;
    if (given === null || given === undefined) return null;
    if (Array.isArray(given)) {
      const loaded = await Promise.all(given.map((item) => load(request, info, view, item)));
      return loaded.filter((row) => row !== null);
    }
    const { model } = view;
    const key = Object.fromEntries(model.key.map(({ name, type }) => [name, parseValue(type, given[name])]));
    return loadRow(request, info, model, key);
  }
  return {
    ...field,
    subscribe:
      subscribe &&
      ((parent, given, context, info) => subscribe(parent, given, contextOf(context, info), info)),
    resolve: (parent, given, context, info) => {
      const result = resolve(parent, given, contextOf(context, info), info);
      return rows ? load(requestOf(context, info), info, rows, result) : result;
    },
  };
}

function contextOf(context: unknown, info: GraphQLResolveInfo): ExtendContext {
  const request = requestOf(context, info);
  const { caller } = request;
  const dryRun = request.isDryRun(rootKeyOf(info.path));
  const write: ExtendContext["query"] = (text, params) =>
    inTransaction(caller, caller.backend.provider, { dryRun, opaque: true }, (writer) =>
      hookQuery(writer)(text, params),
    );
  // One operation can hold both a dry run and a real mutation, so each kind has its own context.
  return request.memoize(dryRun ? "extend context of a dry run" : "extend context", () => ({
    ...(context as object),
    claims: caller.claims,
    dryRun,
    query: info.operation.operation === OperationTypeNode.MUTATION ? write : readOnlyQuery(caller),
  }));
}

function rootKeyOf(path: GraphQLResolveInfo["path"]): string {
  return path.prev ? rootKeyOf(path.prev) : String(path.key);
}
