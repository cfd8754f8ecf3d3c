import { RowgateError } from "../../errors/rowgate-error.js";

export interface XmlElement {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: XmlElement[];
  /** The element's own text, untrimmed. */
  text: string;
  readonly line: number;
}

export function childrenNamed(parent: XmlElement | undefined, name: string): XmlElement[] {
  return parent?.children.filter((child) => child.name === name) ?? [];
}

export function faultAt({ line }: Pick<XmlElement, "line">, message: string): RowgateError {
  return new RowgateError("BAD_INPUT", `Line ${line}: ${message}`);
}

export function requireAttribute(element: XmlElement, name: string): string {
  const value = element.attributes[name];
  if (value === undefined) throw faultAt(element, `<${element.name}> needs the attribute "${name}".`);
  return value;
}

/** Runs `work`, and adds the element's line and `subject` to any error that it throws. */
export function locate<T>(element: XmlElement, subject: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof RowgateError ? faultAt(element, `${subject}: ${error.message}`) : error;
  }
}
