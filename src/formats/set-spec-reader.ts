import { Holder } from "../sets/holder.js";
import type { HolderSource } from "../sets/source.js";
import { ValueSet } from "../sets/value-set.js";
import { parseText } from "../values/codecs.js";
import type { Value, ValueType } from "../values/value-type.js";
import { isTrue, languageOf, servesLanguage } from "./gda/gda-attributes.js";
import { typeOfGdaName } from "./gda/gda-types.js";
import { readGdaText } from "./gda/read-gda-array.js";
import { readExtras } from "./set-spec-extras.js";
import { readSources } from "./set-spec-source-reader.js";
import { parseXml } from "./xml/parse-xml.js";
import { childrenNamed, faultAt, locate, requireAttribute, type XmlElement } from "./xml/xml-element.js";

/** Reads libgda's `data-set-spec` XML. `language`, such as "fr", picks among the spec's translations. */
export function readSetSpec(xml: string, { language }: { readonly language?: string } = {}): ValueSet {
  const root = parseXml(xml, "data-set-spec");
  const [list] = childrenNamed(root, "parameters");
  if (!list) throw faultAt(root, "<data-set-spec> needs a <parameters> element.");

  const parameters = distinctParameters(list, language);
  const sources = readSources(root, parameters, language);
  const holders = parameters.map((parameter) => readHolder(parameter, sources.get(parameter), language));
  const { id, name, descr } = wording(list);
  return new ValueSet(holders, { id, title: name, description: descr });
}

/** A template that has yet to be translated spells these two with an underscore. */
function wording({ attributes }: XmlElement): XmlElement["attributes"] {
  return {
    ...attributes,
    name: attributes.name ?? attributes._name,
    descr: attributes.descr ?? attributes._descr,
  };
}

/** The first parameter with an id wins, and its translation into `language` lends it a name and a description. */
function distinctParameters(list: XmlElement, language: string | undefined): XmlElement[] {
  const byId = new Map<string, XmlElement>();
  for (const parameter of childrenNamed(list, "parameter")) {
    const id = readExtras(parameter).id ?? requireAttribute(parameter, "id");
    const earlier = byId.get(id);
    const serves = servesLanguage(parameter, language);
    if (!earlier && (serves || languageOf(parameter) === undefined)) {
      byId.set(id, { ...parameter, attributes: { ...wording(parameter), id } });
    } else if (earlier && serves) {
      const { name = earlier.attributes.name, descr = earlier.attributes.descr } = wording(parameter);
      const children = [...earlier.children, ...parameter.children];
      byId.set(id, { ...earlier, attributes: { ...earlier.attributes, name, descr }, children });
    }
  }
  return [...byId.values()];
}

function readHolder(
  parameter: XmlElement,
  source: HolderSource | undefined,
  language: string | undefined,
): Holder {
  const { id = "", name, descr, gdatype = "string", nullok, plugin } = parameter.attributes;
  const extras = readExtras(parameter);
  const type = extras.type ?? typeOfGdaName(gdatype);
  return locate(parameter, `Parameter "${id}"`, () => {
    const holder = new Holder({
      id,
      type,
      title: extras.title ?? name,
      description: extras.description ?? descr,
      nullable: isTrue(nullok),
      default: extras.default === undefined ? undefined : parseText(type, extras.default),
      databaseDefault: extras.databaseDefault,
      readOnly: extras.readOnly,
      hidden: extras.hidden,
      plugin: extras.plugin ?? plugin,
      source,
    });
    if (extras.isDefault) return holder;
    const value =
      extras.value === undefined ? readValue(parameter, type, language) : parseText(type, extras.value);
    // A required parameter may start empty: it is then not valid until it is filled.
    if (value !== undefined && (value !== null || holder.nullable)) holder.setValue(value);
    holder.keepAsOriginal();
    return holder;
  });
}

function readValue(
  parameter: XmlElement,
  type: ValueType,
  language: string | undefined,
): Value | null | undefined {
  const elements = parameter.children.filter(({ name }) => name === "gda_value" || name === "_gda_value");
  const element =
    elements.findLast((candidate) => servesLanguage(candidate, language)) ??
    elements.findLast((candidate) => languageOf(candidate) === undefined);
  if (!element) return undefined;
  // Unlike in an array, `isnull` means NULL here unless it starts with "f".
  return /^f/i.test(element.attributes.isnull ?? "false") ? readGdaText(type, element.text) : null;
}
