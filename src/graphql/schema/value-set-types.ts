import type { HolderGroup } from "../../sets/groups.js";
import type { Holder } from "../../sets/holder.js";
import type { ValueSet } from "../../sets/value-set.js";
import { formatText, typeName } from "../../values/codecs.js";
import { itemOf, type EnumType, type ScalarType } from "../../values/value-type.js";
import type { Definitions, FieldSpec } from "./definitions.js";

export function valueSetType(definitions: Definitions): string {
  type Source = NonNullable<HolderGroup["source"]>;
  const source = definitions.object(
    "HolderSource",
    { description: "The model that a group chooses a row from." },
    () => ({
      model: { type: "String!", resolve: ({ model }: Source) => model.name },
      referenced: { type: "[String!]!", description: "The model's fields, paired with the group's holders." },
      shown: {
        type: "[String!]!",
        description: "The fields that name a row to a person.",
        resolve: ({ model }: Source) => model.shown,
      },
    }),
  );
  const group = definitions.object(
    "HolderGroup",
    { description: "Holders that are chosen together." },
    () => ({
      holders: { type: "[String!]!", resolve: ({ holders }: HolderGroup) => holders.map(({ id }) => id) },
      source: { type: source },
    }),
  );
  return definitions.object("ValueSet", { description: "The holders of a row, or of parameters." }, () => ({
    holders: { type: `[${holderType(definitions)}!]!` },
    groups: { type: `[${group}!]!` },
    spec: {
      type: "String!",
      description: "The set as libgda's data-set-spec XML.",
      resolve: async (set: ValueSet) => (await import("../../formats/set-spec-writer.js")).writeSetSpec(set),
    },
  }));
}

function holderType(definitions: Definitions): string {
  const attribute = definitions.enum(
    "HolderAttribute",
    {},
    {
      CAN_BE_NULL: undefined,
      CAN_BE_DEFAULT: undefined,
      READ_ONLY: undefined,
      HIDDEN: undefined,
    },
  );
  const enumValue = definitions.object("HolderEnumValue", { description: "One value of an enum." }, () => ({
    name: { type: "String!", description: "The value on the wire." },
    label: { type: "String!", description: "What the database stores." },
  }));
  const bound = (name: "maxLength" | "precision" | "scale" | "bits"): FieldSpec => ({
    type: "Int",
    resolve: (holder: Holder) => (itemOf(holder.type) as ScalarType)[name],
  });
  return definitions.object("Holder", { description: "A named, typed place for one value." }, () => ({
    name: { type: "String!", resolve: ({ id }: Holder) => id },
    title: { type: "String!" },
    description: { type: "String" },
    type: { type: "String!", resolve: ({ type }: Holder) => typeName(type) },
    attributes: {
      type: `[${attribute}!]!`,
      resolve: (holder: Holder) => [
        ...(holder.nullable ? ["CAN_BE_NULL"] : []),
        ...(holder.canBeDefault ? ["CAN_BE_DEFAULT"] : []),
        ...(holder.readOnly ? ["READ_ONLY"] : []),
        ...(holder.hidden ? ["HIDDEN"] : []),
      ],
    },
    default: {
      type: "String",
      description: "As text. Null also when only the database knows it.",
      resolve: (holder: Holder) =>
        holder.default === undefined ? null : formatText(holder.type, holder.default),
    },
    maxLength: bound("maxLength"),
    precision: bound("precision"),
    scale: bound("scale"),
    bits: { ...bound("bits"), description: "16 for a small Int, and 32 for a Float of single precision." },
    zoned: {
      type: "Boolean",
      description: "Whether a Time or DateTime keeps a zone. Null if it may have one or not.",
      resolve: (holder: Holder) => (itemOf(holder.type) as ScalarType).zoned,
    },
    enumValues: {
      type: `[${enumValue}!]`,
      description: "The values of an enum, or of a list of one, in their order.",
      resolve: (holder: Holder) => (itemOf(holder.type) as Partial<EnumType>).values,
    },
    plugin: { type: "String" },
  }));
}
