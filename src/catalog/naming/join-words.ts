import { snakeCase, writtenWords } from "./split-words.js";

export function upperFirst(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function lowerFirst(text: string): string {
  return text.charAt(0).toLowerCase() + text.slice(1);
}

export function guardDigit(name: string): string {
  return /^\d/.test(name) ? `_${name}` : name;
}

export function joinCapitalized(words: readonly string[]): string {
  let joined = "";
  for (const word of words) joined += upperFirst(word);
  return joined;
}

export function pascalCase(words: readonly string[]): string {
  return guardDigit(joinCapitalized(words));
}

/** `words` are in lower case. */
export function camelCase(words: readonly string[]): string {
  let joined = "";
  for (const word of words) joined += joined === "" ? word : upperFirst(word);
  return guardDigit(joined);
}

/** `line1` becomes `line1_2`, which nobody reads as the twelfth line. */
export function numbered(name: string, number: number | undefined): string {
  if (number === undefined) return name;
  return `${name}${/\d$/.test(name) ? "_" : ""}${String(number)}`;
}

/** A label for people, in the name's own script: `unit_price` gives "Unit price". */
export function titleOf(name: string): string {
  if (snakeCase.test(name)) return upperFirst(name.replaceAll("_", " "));
  return upperFirst(writtenWords(name).join(" ").toLowerCase()) || name;
}
