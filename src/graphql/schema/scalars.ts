import { GraphQLError, GraphQLScalarType, Kind, type ValueNode } from "graphql";
import { GraphQLUUID } from "graphql-scalars";
import { variableOf, type Variables } from "../../reads/reader.js";
import { parseValue } from "../../values/codecs.js";
import { ExactNumber } from "../../values/exact-json.js";
import { JsonText } from "../../values/json-text.js";
import { ValueError } from "../../values/value-error.js";
import type { ScalarName, Value, ValueType } from "../../values/value-type.js";
import type { Definitions } from "./definitions.js";

const descriptions = {
  BigInt: 'A whole number of any size, always as a string: "9007199254740993".',
  Numeric: 'An exact decimal, as a string with its column\'s scale: "1.50". Also "NaN" and "Infinity".',
  Date: 'A calendar day: "2024-02-29". Also "infinity".',
  Time: 'A time of day: "13:14:15.000250", with an offset such as +05:30 if one is stored.',
  DateTime:
    'A date and time: "2024-02-29T13:14:15.000250", in UTC and with Z if the stored value has a zone.',
  Binary: "Bytes, in base64.",
  Point: 'A point in a plane: {"x": 1.5, "y": 2}.',
  UUID: GraphQLUUID.description,
  Duration: 'A length of time in ISO 8601: "P1Y2M3DT4H5M6.5S". Also "infinity".',
  JSON: "Any JSON value. Its numbers keep their digits.",
} satisfies Partial<Record<ScalarName, unknown>>;

const scalars = new Map(
  Object.entries(descriptions).map(([name, description]) => [
    name,
    exactScalar(name as ScalarName, description),
  ]),
);

/** The SDL type of a value as it is read or given, without the mark for non-null. A blob is given as `Binary`. */
export function valueType(definitions: Definitions, type: ValueType): string {
  if (type.kind === "List") return `[${valueType(definitions, type.item)}]`;
  if (type.kind === "Enum") {
    const values = type.values.map(
      ({ name, label }) => [name, name === label ? undefined : `Stored as "${label}".`] as const,
    );
    return definitions.enum(type.name, { description: type.description }, Object.fromEntries(values));
  }
  const scalar = scalars.get(type.kind === "Blob" ? "Binary" : type.kind);
  return scalar ? definitions.scalar(scalar) : type.kind;
}

export function defineAllScalars(definitions: Definitions): void {
  for (const scalar of scalars.values()) definitions.scalar(scalar);
}

function exactScalar(kind: ScalarName, description: string | null | undefined): GraphQLScalarType {
  const type = { kind };
  const parse = (wire: unknown, node?: ValueNode): Value => {
    try {
      return parseValue(type, wire);
    } catch (error) {
      throw error instanceof ValueError ? new GraphQLError(error.message, { nodes: node }) : error;
    }
  };
  const takesDigits = kind === "Numeric" || kind === "BigInt";
  return new GraphQLScalarType({
    name: kind,
    description,
    specifiedByURL: kind === "UUID" ? GraphQLUUID.specifiedByURL : undefined,
    serialize: (value) =>
      value instanceof JsonText || (typeof value === "string" && kind !== "JSON") ? value : parse(value),
    parseValue: (wire) => parse(wire),
    parseLiteral: (node, variables) => {
      const isNumber = node.kind === Kind.INT || node.kind === Kind.FLOAT;
      return parse(takesDigits && isNumber ? node.value : literalValue(node, variables), node);
    },
  });
}

/** During validation there are no variables yet, so 0 stands in for each. */
function literalValue(node: ValueNode, variables: Variables | null | undefined): unknown {
  switch (node.kind) {
    case Kind.INT:
    case Kind.FLOAT:
      return new ExactNumber(node.value);
    case Kind.NULL:
      return null;
    case Kind.VARIABLE:
      return variables ? variableOf(variables, node.name.value) : 0;
    case Kind.LIST:
      return node.values.map((item) => literalValue(item, variables) ?? null);
    case Kind.OBJECT:
      return Object.fromEntries(
        node.fields.map(({ name, value }) => [name.value, literalValue(value, variables)]),
      );
    default:
      return node.value;
  }
}
