import { readFile } from "node:fs/promises";
import type { Catalog, Model } from "../../catalog/model.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { parentElement } from "../../formats/xml/write-xml.js";
import { childrenNamed, type XmlElement } from "../../formats/xml/xml-element.js";

/** A model's form, and the grid of the same name if there is one. */
const layouts = new WeakMap<Model, readonly XmlElement[]>();

/** Reads each configured layout file, so that a bad one stops the start. Gives warnings to log. */
export async function loadLayouts(catalog: Catalog): Promise<string[]> {
  const warnings: string[] = [];
  for (const model of catalog.models.values()) {
    if (!model.layout) continue;
    const { file, form } = model.layout;
    try {
      const skipped = await loadLayout(model, await readFile(file, "utf8"), form);
      warnings.push(...skipped.map((warning) => `In the layout ${file}: ${warning}`));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      const cause = error instanceof RowgateError ? error.message : `It cannot be read (${String(code)}).`;
      throw new RowgateError(
        "BAD_CONFIGURATION",
        `In the configuration at models.${model.name}.layout, the file ${file}: ${cause}`,
      );
    }
  }
  return warnings;
}

async function loadLayout(model: Model, xml: string, formName: string | undefined): Promise<string[]> {
  const { readLayout } = await import("../../formats/layout.js");
  const { parseXml } = await import("../../formats/xml/parse-xml.js");
  const { name, warnings } = readLayout(xml, formName);
  const root = parseXml(xml, "gdaui_layouts");
  const elements = ["gdaui_form", "gdaui_grid"].flatMap(
    (kind) => childrenNamed(root, kind).find(({ attributes }) => attributes.name === name) ?? [],
  );
  layouts.set(model, elements);
  const unknown = elements
    .flatMap(entriesIn)
    .filter(({ attributes }) => !model.columns.has(attributes.name ?? ""));
  return [
    ...warnings,
    ...unknown.map(
      ({ line, attributes }) => `Line ${line}: ${model.name} has no field "${attributes.name ?? ""}".`,
    ),
  ];
}

function entriesIn(element: XmlElement): XmlElement[] {
  return element.name === "gdaui_entry" ? [element] : element.children.flatMap(entriesIn);
}

/** The XML without the entries that `isKnown` refuses, so that it names no field which a role may not see. */
export function layoutOf(model: Model, isKnown: (field: string) => boolean): string | undefined {
  const write = ({ name, attributes, children }: XmlElement): string[] =>
    name === "gdaui_entry" && !isKnown(attributes.name ?? "")
      ? []
      : parentElement(name, attributes, children.flatMap(write));
  const elements = layouts.get(model);
  return elements && parentElement("gdaui_layouts", {}, elements.flatMap(write)).join("\n");
}
