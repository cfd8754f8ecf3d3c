import type { XmlElement } from "../xml/xml-element.js";

/** Reads a boolean attribute as libgda does, by its first letter. */
export function isTrue(text: string | undefined): boolean {
  return /^t/i.test(text ?? "");
}

/** The language of an element that translates an earlier one. */
export function languageOf({ attributes }: XmlElement): string | undefined {
  return attributes["xml:lang"];
}

/** Whether a reader in `language` wants this translation: `fr` serves `fr-CA` and `fr_FR.UTF-8`, but not `fry`. */
export function servesLanguage(element: XmlElement, language: string | undefined): boolean {
  const normalize = (tag: string): string => `${tag.toLowerCase().replace(/[_.@]/g, "-")}-`;
  const own = languageOf(element);
  return own !== undefined && language !== undefined && normalize(language).startsWith(normalize(own));
}
