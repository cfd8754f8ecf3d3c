import { Holder } from "../../sets/holder.js";
import type { HolderSource } from "../../sets/source.js";
import { ValueSet } from "../../sets/value-set.js";
import { parseText } from "../../values/codecs.js";
import type { EnumType, ScalarName, ScalarType, ValueType } from "../../values/value-type.js";
import type { SetDescriptionFragment } from "./generated.js";

type HolderDescription = SetDescriptionFragment["holders"][number];

/** The set that the server describes, so that its own checks run in the browser. */
export function buildSet({ holders, groups }: SetDescriptionFragment): ValueSet {
  const sources = new Map<string, HolderSource>();
  for (const { holders: names, source } of groups) {
    if (!source) continue;
    const model = { name: source.model, shown: source.shown };
    for (const [index, name] of names.entries())
      sources.set(name, { model, column: source.referenced[index] ?? name });
  }
  return new ValueSet(holders.map((holder) => buildHolder(holder, sources.get(holder.name))));
}

function buildHolder(description: HolderDescription, source: HolderSource | undefined): Holder {
  const { attributes } = description;
  const type = typeOf(description);
  return new Holder({
    id: description.name,
    type,
    title: description.title,
    description: description.description ?? undefined,
    nullable: attributes.includes("CAN_BE_NULL"),
    default: description.default === null ? undefined : parseText(type, description.default),
    databaseDefault: description.default === null && attributes.includes("CAN_BE_DEFAULT"),
    readOnly: attributes.includes("READ_ONLY"),
    hidden: attributes.includes("HIDDEN"),
    plugin: description.plugin ?? undefined,
    source,
  });
}

function typeOf({
  type,
  enumValues,
  maxLength,
  precision,
  scale,
  bits,
  zoned,
}: HolderDescription): ValueType {
  const name = type.replace(/[[\]]/g, "");
  const item: ScalarType | EnumType = enumValues
    ? { kind: "Enum", name, values: enumValues }
    : {
        kind: name as ScalarName,
        maxLength: maxLength ?? undefined,
        precision: precision ?? undefined,
        scale: scale ?? undefined,
        bits: (bits ?? undefined) as ScalarType["bits"],
        zoned: zoned ?? undefined,
      };
  return name === type ? item : { kind: "List", item };
}
