import { expected } from "../value-error.js";
import type { EnumType } from "../value-type.js";
import { type Codec, order } from "./codec.js";

const positionsByType = new WeakMap<EnumType, ReadonlyMap<string, number>>();

function positions(type: EnumType): ReadonlyMap<string, number> {
  let known = positionsByType.get(type);
  if (!known) {
    known = new Map(type.values.map(({ name }, position) => [name, position]));
    positionsByType.set(type, known);
  }
  return known;
}

function parse(wire: unknown, type: EnumType): string {
  if (typeof wire === "string" && positions(type).has(wire)) return wire;
  const names = type.values.slice(0, 12).map(({ name }) => name);
  if (type.values.length > names.length) names.push("…");
  throw expected(`a value of ${type.name} (${names.join(", ")})`, wire);
}

export function nameOfLabel(type: EnumType, text: string): string | undefined {
  return type.values.find(({ label }) => label === text)?.name;
}

export const enumCodec: Codec<string, EnumType> = {
  parse,
  // A name wins over another value's label, so that formatted text always reads back the same.
  parseText: (text, type) =>
    positions(type).has(text) ? text : parse(nameOfLabel(type, text) ?? text, type),
  format: String,
  compare: (a, b, type) => order(positions(type).get(a) ?? -1, positions(type).get(b) ?? -1),
};
