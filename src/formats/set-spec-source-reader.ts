import { suggest } from "../errors/suggest.js";
import type { HolderSource, SourceModel } from "../sets/source.js";
import { readGdaField, readGdaRow } from "./gda/read-gda-array.js";
import { readExtras } from "./set-spec-extras.js";
import { childrenNamed, faultAt, type XmlElement } from "./xml/xml-element.js";

interface Reference {
  readonly parameter: XmlElement;
  readonly position: number;
}

/** The source of each parameter that names one. Those that name one array get one model, and so form a group. */
export function readSources(
  root: XmlElement,
  parameters: readonly XmlElement[],
  language: string | undefined,
): Map<XmlElement, HolderSource> {
  const arrays = new Map<string, XmlElement>();
  for (const array of childrenNamed(root, "sources").flatMap((sources) =>
    childrenNamed(sources, "gda_array"),
  )) {
    const name = array.attributes.name ?? array.attributes._name;
    if (name !== undefined && !arrays.has(name)) arrays.set(name, array);
  }

  const references = new Map<XmlElement, Reference[]>();
  for (const parameter of parameters) {
    const { source } = parameter.attributes;
    if (source === undefined) continue;
    const [name = "", column = ""] = source.split(":");
    const array = arrays.get(name);
    if (!array)
      throw faultAt(
        parameter,
        `<sources> has no <gda_array> named "${name}".${suggest(name, arrays.keys())}`,
      );
    // libgda expects a column number and reads other text as 0. A field's name is taken to mean that field.
    const named = childrenNamed(array, "gda_array_field").findIndex(
      ({ attributes }) => attributes.name === column,
    );
    const position = /^-?\d+$/.test(column) ? Number(column) : Math.max(named, 0);
    references.set(array, [...(references.get(array) ?? []), { parameter, position }]);
  }
  return new Map([...references].flatMap(([array, group]) => readGroup(array, group, language)));
}

function readGroup(
  array: XmlElement,
  group: readonly Reference[],
  language: string | undefined,
): [XmlElement, HolderSource][] {
  const extras = group.map(({ parameter }) => readExtras(parameter).source).find(Boolean);
  const fields = childrenNamed(array, "gda_array_field")
    .map(readGdaField)
    .map((field, position) => ({ ...field, type: extras?.types?.[position] ?? field.type }));
  const columns = fields.map(({ name, type, title }) => ({
    name,
    type,
    ...(title !== undefined && { title }),
  }));
  const rows = childrenNamed(array, "gda_array_data")
    .flatMap((data) => childrenNamed(data, "gda_array_row"))
    .map((row) => readGdaRow(row, fields, language));
  // As in libgda's forms: show the columns that no parameter takes, or all if none is left.
  const spare = columns.filter((_, index) => !group.some(({ position }) => position === index));

  const model: SourceModel = {
    name: extras?.name ?? array.attributes.name ?? array.attributes._name ?? "",
    shown: extras?.shown ?? (spare.length > 0 ? spare : columns).map(({ name }) => name),
    ...((!extras || extras.types) && { columns }),
    ...((!extras || extras.hasRows) && { rows }),
  };
  return group.map(({ parameter, position }) => {
    const column = columns[position]?.name;
    if (column !== undefined) return [parameter, { model, column }];
    throw faultAt(
      parameter,
      `The source "${model.name}" has no column ${position}. Columns count from 0, and it has ${columns.length}.`,
    );
  });
}
