import {
  getNamedType,
  isInputObjectType,
  isSpecifiedScalarType,
  typeFromAST,
  type GraphQLNamedType,
  type GraphQLSchema,
  type OperationDefinitionNode,
} from "graphql";
import type { Limits } from "../../config/config.js";
import { limitExceeded } from "../../config/limits.js";
import { ExactNumber } from "../../values/exact-json.js";
import { JsonText } from "../../values/json-text.js";
import { variableOf } from "../../reads/reader.js";

/** The scalars whose codecs look at a number's digits. */
const readsDigits = new Set(["JSON", "Numeric", "BigInt"]);
/** A JSON value is data, not input structure, so it may be deeper than `maxDepth`. */
const maxJsonDepth = 1000;

/**
 * Prepares variables for GraphQL's coercion, which recurses and knows only plain numbers. It checks their
 * depth and count, and turns each `ExactNumber` into a number unless its digits matter.
 */
export function normalizeVariables(
  schema: GraphQLSchema,
  operation: OperationDefinitionNode,
  variables: Readonly<Record<string, unknown>>,
  limits: Limits,
): Record<string, unknown> {
  const counts = { filters: 0, others: 0 };
  function count(typeName: string): void {
    if (typeName.endsWith("Filter")) counts.filters++;
    else counts.others++;
    if (counts.filters > 2 * limits.maxFields)
      throw limitExceeded(limits, "maxFields", "The filters have too many conditions");
    // An update is five objects: the edit, its input, and its key, set and expect.
    if (counts.others > 5 * limits.maxEdits + limits.maxFields)
      throw limitExceeded(limits, "maxEdits", "There are too many edits");
  }

  function normalize(
    value: unknown,
    type: GraphQLNamedType | undefined,
    depth: number,
    lists: number,
  ): unknown {
    if (typeof value !== "object" || value === null || value instanceof JsonText) return value;
    if (value instanceof ExactNumber) {
      if (type && readsDigits.has(type.name)) return value;
      return type?.name === "ID" && isSpecifiedScalarType(type) ? value.text : Number(value.text);
    }
    const isList = Array.isArray(value);
    if (
      depth + lists > maxJsonDepth ||
      (type?.name !== "JSON" && (isList ? lists : depth) >= limits.maxDepth + Number(isList))
    ) {
      throw limitExceeded(limits, "maxDepth", "A variable is nested too deeply");
    }
    if (ArrayBuffer.isView(value)) return value;
    const container = value as Record<string, unknown>;
    const fields = !isList && isInputObjectType(type) ? type.getFields() : undefined;
    if (type && fields) count(type.name);
    for (const key of isList ? value.keys() : Object.keys(value)) {
      const item = container[key];
      if (typeof item !== "object" || item === null) continue;
      const itemType = fields ? getNamedType(fields[key]?.type) : type;
      const normalized = normalize(item, itemType, depth + Number(!isList), lists + Number(isList));
      if (normalized !== item) container[key] = normalized;
    }
    return value;
  }

  // Entries, as assigning to `__proto__` would not make a property.
  const normalized: [string, unknown][] = [];
  for (const { variable, type } of operation.variableDefinitions ?? []) {
    const name = variable.name.value;
    const value = variableOf(variables, name);
    if (value === undefined) continue;
    const isObject = typeof value === "object";
    normalized.push([
      name,
      isObject ? normalize(value, getNamedType(typeFromAST(schema, type)), 0, 0) : value,
    ]);
  }
  return Object.fromEntries(normalized);
}
