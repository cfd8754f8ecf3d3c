import { RowgateError } from "../errors/rowgate-error.js";
import { suggest } from "../errors/suggest.js";
import { parsePlugin } from "./layout-plugin.js";
import { type Container, containers, type Layout, type LayoutNode } from "./layout-types.js";
import { parseXml } from "./xml/parse-xml.js";
import { childrenNamed, faultAt, type XmlElement } from "./xml/xml-element.js";

type Warn = (element: XmlElement, message: string) => void;

/** The first form called `formName` in libgda's layout XML, or the first of all. */
export function readLayout(xml: string, formName?: string): Layout {
  return read(xml, "form", formName);
}

/** As `readLayout`, for a grid. Its entries are its columns. */
export function readGridLayout(xml: string, gridName?: string): Layout {
  return read(xml, "grid", gridName);
}

function read(xml: string, kind: "form" | "grid", name: string | undefined): Layout {
  const candidates = childrenNamed(parseXml(xml, "gdaui_layouts"), `gdaui_${kind}`);
  const element = candidates.find(({ attributes }) => name === undefined || attributes.name === name);
  if (!element) {
    const known = candidates.flatMap(({ attributes }) => attributes.name ?? []);
    const wanted = name === undefined ? "." : ` named "${name}".${suggest(name, known)}`;
    throw new RowgateError("BAD_INPUT", `The layout has no <gdaui_${kind}>${wanted}`);
  }
  const warnings: string[] = [];
  const warn: Warn = (at, message) => void warnings.push(faultAt(at, message).message);
  const container = readContainer(element, warn);
  return { name: element.attributes.name, container, children: readChildren(element, warn), warnings };
}

function readContainer(element: XmlElement, warn: Warn): Container {
  const { container = "columns" } = element.attributes;
  const known = containers.find((candidate) => candidate === container);
  if (!known) warn(element, `The container "${container}" is unknown, so "columns" is used.`);
  return known ?? "columns";
}

// libgda never validates these files, and its own samples break their DTD, so any node may stand anywhere.
function readChildren(parent: XmlElement, warn: Warn): LayoutNode[] {
  return parent.children.flatMap((element) => readNode(element, warn) ?? []);
}

function readNode(element: XmlElement, warn: Warn): LayoutNode | undefined {
  const { name, id, title, label, plugin, editable = "true" } = element.attributes;
  let fault = "is unknown";
  switch (element.name) {
    case "gdaui_section":
      return {
        kind: "section",
        title,
        container: readContainer(element, warn),
        children: readChildren(element, warn),
      };
    case "gdaui_column":
      return { kind: "column", children: readChildren(element, warn) };
    case "gdaui_entry":
      if (name !== undefined) {
        const editor = plugin ? parsePlugin(plugin) : undefined;
        return { kind: "entry", name, label, plugin: editor, editable: !/^[fn0]/i.test(editable) };
      }
      fault = "has no name";
      break;
    case "gdaui_placeholder":
      if (id !== undefined) return { kind: "placeholder", id, label };
      fault = "has no id";
  }
  warn(element, `<${element.name}> ${fault}, and was skipped.`);
  return undefined;
}
