import { closest } from "fastest-levenshtein";

/** A sentence that offers the nearest known name, with a leading space; empty when there are none. */
export function suggest(name: string, known: Iterable<string>): string {
  const names = [...known];
  return names.length === 0 ? "" : ` Did you mean "${closest(name.slice(0, 200), names)}"?`;
}
