import {
  getArgumentValues,
  getNullableType,
  isInputObjectType,
  isListType,
  Kind,
  valueFromAST,
  type FieldNode,
  type GraphQLField,
  type GraphQLInputType,
  type NameNode,
  type ValueNode,
} from "graphql";
import { variableOf, type Variables } from "../../reads/reader.js";

type Read = (variables: Variables) => unknown;

interface Slot {
  readonly name: string;
  readonly type: GraphQLInputType;
  readonly defaultValue: unknown;
}

/** A quicker `getArgumentValues`: literals are coerced once, and each request only fills in its variables. */
export function compileArguments(definition: GraphQLField<unknown, unknown>, node: FieldNode): Read {
  const given = node.arguments ?? [];
  const names = given.flatMap(({ value }) => variablesIn(value));
  if (names.length === 0) return constant(getArgumentValues(definition, node));
  const standard: Read = (variables) => getArgumentValues(definition, node, variables);
  const compiled = compileSlots(definition.args, given);
  if (!compiled) return standard;
  // Only a null or missing variable can make an argument invalid; validation has ruled out the rest.
  return (variables) =>
    names.some((name) => (variableOf(variables, name) ?? null) === null)
      ? standard(variables)
      : compiled(variables);
}

/** The names of the variables that a value uses. */
export function variablesIn(value: ValueNode): string[] {
  if (value.kind === Kind.VARIABLE) return [value.name.value];
  if (value.kind === Kind.LIST) return value.values.flatMap(variablesIn);
  return value.kind === Kind.OBJECT ? value.fields.flatMap((field) => variablesIn(field.value)) : [];
}

function constant(value: unknown): Read {
  return () => value;
}

function compileSlots(
  slots: readonly Slot[],
  given: readonly { readonly name: NameNode; readonly value: ValueNode }[],
): Read | undefined {
  const values = new Map(given.map(({ name, value }) => [name.value, value]));
  const reads: { name: string; read: Read }[] = [];
  for (const { name, type, defaultValue } of slots) {
    const value = values.get(name);
    if (!value && defaultValue === undefined) continue;
    const read = value ? compileValue(value, type) : constant(defaultValue);
    if (!read) return undefined;
    reads.push({ name, read });
  }
  return (variables) => {
    const object = Object.create(null) as Record<string, unknown>;
    for (const { name, read } of reads) object[name] = read(variables);
    return object;
  };
}

/** Undefined for a variable inside a scalar's literal, which only the scalar can read. */
function compileValue(node: ValueNode, wrapped: GraphQLInputType): Read | undefined {
  if (node.kind === Kind.VARIABLE) return (variables) => variables[node.name.value];
  if (variablesIn(node).length === 0) return constant(valueFromAST(node, wrapped));
  const type = getNullableType(wrapped);
  if (isListType(type)) {
    const items = (node.kind === Kind.LIST ? node.values : [node]).map((item) =>
      compileValue(item, type.ofType),
    );
    return items.every((read) => read !== undefined)
      ? (variables) => items.map((read) => read(variables))
      : undefined;
  }
  if (node.kind !== Kind.OBJECT || !isInputObjectType(type)) return undefined;
  return compileSlots(Object.values(type.getFields()), node.fields);
}
