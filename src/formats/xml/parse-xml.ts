import { SaxesParser } from "saxes";
import { faultAt, type XmlElement } from "./xml-element.js";

/** Far deeper than any of the formats goes, and shallow enough for their readers to recurse. */
const maxDepth = 100;

/** Reads a small document whose root must be `rootName`. */
export function parseXml(xml: string, rootName: string): XmlElement {
  let root: XmlElement | undefined;
  const parser = createXmlParser((element) => {
    root = element;
    return true;
  });
  parser.write(xml).close();

  if (root?.name === rootName) return root;
  throw faultAt(root ?? parser, `Expected the root element <${rootName}>, but got <${root?.name ?? ""}>.`);
}

/**
 * Hands each finished element to `keep`, which says whether it stays in its parent. A DOCTYPE is passed over,
 * so no entity is ever fetched or expanded: only XML's own five and character references are known.
 */
export function createXmlParser(
  keep: (element: XmlElement, ancestors: readonly XmlElement[]) => boolean,
): SaxesParser {
  const parser = new SaxesParser();
  const open: XmlElement[] = [];

  const addText = (text: string): void => {
    const element = open.at(-1);
    if (element) element.text += text;
  };
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("opentag", ({ name, attributes }) => {
    if (open.length === maxDepth) throw faultAt(parser, `Elements may nest at most ${maxDepth} deep.`);
    open.push({ name, attributes, children: [], text: "", line: parser.line });
  });
  parser.on("closetag", () => {
    const element = open.pop();
    if (element && keep(element, open)) open.at(-1)?.children.push(element);
  });
  parser.on("error", ({ message }) => {
    const cause = message.replace(/^\d+:\d+: /, "").replace(/\.?$/, ".");
    const advice = cause.includes("entity")
      ? " Write the character itself, or a reference such as &#233;."
      : "";
    throw faultAt(parser, `The XML is malformed: ${cause}${advice}`);
  });
  return parser;
}
