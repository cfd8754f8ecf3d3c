import type { Holder } from "../sets/holder.js";
import type { ValueSet } from "../sets/value-set.js";
import { formatText } from "../values/codecs.js";
import { formatLibgdaText } from "../values/libgda-text.js";
import type { Value, ValueType } from "../values/value-type.js";
import { gdaNameOf, isPlainGdaType } from "./gda/gda-types.js";
import { writeGdaValue } from "./gda/write-gda-array.js";
import { type Extras, writeExtras } from "./set-spec-extras.js";
import { type SourceLink, writeSources } from "./set-spec-source-writer.js";
import { fitsXml, parentElement, replaceUnfit } from "./xml/write-xml.js";

/** The set as libgda's `data-set-spec` XML, with its values and sources. `readSetSpec` gives the same set back. */
export function writeSetSpec(set: ValueSet): string {
  const { arrays, links } = writeSources(set.groups);
  const parameters = set.holders.flatMap((holder) => writeParameter(holder, links.get(holder)));
  const heading = { id: legible(set.id), name: legible(set.title), descr: legible(set.description) };
  const lines = parentElement("data-set-spec", {}, [
    ...parentElement("parameters", heading, parameters),
    ...(arrays.length > 0 ? parentElement("sources", {}, arrays) : []),
  ]);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${lines.join("\n")}\n`;
}

function writeParameter(holder: Holder, link: SourceLink | undefined): string[] {
  const { type, value } = holder;
  const inLibgdaForm = value === null || libgdaReads(type, value);
  const attributes = {
    id: legible(holder.id),
    name: legible(holder.title),
    descr: legible(holder.description),
    gdatype: gdaNameOf(type),
    nullok: holder.nullable ? "TRUE" : "FALSE",
    source: link?.reference,
    plugin: legible(holder.plugin),
  };
  const extras: Extras = {
    type: isPlainGdaType(type) ? undefined : type,
    default: holder.default === undefined ? undefined : formatText(type, holder.default),
    databaseDefault: holder.databaseDefault,
    isDefault: holder.isDefault,
    readOnly: holder.readOnly,
    hidden: holder.hidden,
    source: link?.extras,
    value: inLibgdaForm || holder.isDefault ? undefined : formatText(type, value),
    id: ifUnfit(holder.id),
    title: ifUnfit(holder.title),
    description: ifUnfit(holder.description),
    plugin: ifUnfit(holder.plugin),
  };
  // Write a NULL only where the holder would otherwise start at its default.
  const hasValue = value === null ? holder.canBeDefault && !holder.isDefault : inLibgdaForm;
  const lines = [...(hasValue ? [writeGdaValue(type, value)] : []), ...writeExtras(extras)];
  return parentElement("parameter", attributes, lines);
}

/**
 * Whether libgda reads the value correctly. One that it cannot read fails the whole spec, and it reads dates in
 * the locale's order.
 */
function libgdaReads(type: ValueType, value: Value): boolean {
  const text = formatLibgdaText(type, value);
  if (type.kind === "Date" || type.kind === "DateTime" || type.kind === "Point") return false;
  if (type.kind === "Time") return /^(?!24)[\d:]+$/.test(text);
  return type.kind === "Numeric" ? /\d/.test(text) : fitsXml(text);
}

function legible(text: string | undefined): string | undefined {
  return text && replaceUnfit(text, () => "\uFFFD");
}

function ifUnfit(text: string | undefined): string | undefined {
  return text === undefined || fitsXml(text) ? undefined : text;
}
