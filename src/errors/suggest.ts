import { distance } from "fastest-levenshtein";

const longestName = 200;

/** A sentence that offers the nearest known name, with a leading space; empty when none is close. */
export function suggest(name: string, known: Iterable<string>): string {
  if (name.length > longestName) return "";
  const [nearest] = [...known]
    .map((other) => ({ other, slips: other === name ? Infinity : slipsBetween(name, other) }))
    .filter(({ slips }) => slips < Infinity)
    .sort((a, b) => a.slips - b.slips || distance(name, a.other) - distance(name, b.other));
  return nearest ? ` Did you mean "${nearest.other}"?` : "";
}

/**
 * The slips of the hand that turn one name into the other, or Infinity if they are too many to be slips. The parts
 * of `table.column` are judged one by one, or a long table name would make all its columns look alike.
 */
function slipsBetween(name: string, other: string): number {
  const [parts, otherParts] = [name.split("."), other.split(".")];
  if (parts.length !== otherParts.length) return slipsInWord(name, other);
  return parts.reduce((sum, part, index) => sum + slipsInWord(part, otherParts[index] ?? ""), 0);
}

/** Case and punctuation count for nothing. One letter in four may be wrong, but never half, nor more than three. */
function slipsInWord(word: string, otherWord: string): number {
  const [a, b] = [lettersOf(word), lettersOf(otherWord)];
  if (a === b) return a === "" && word !== otherWord ? Infinity : 0;
  if (isSwap(a, b)) return 1;
  // Among names of two letters, such as the operators, the first letter must be right.
  if (a.length === 2 && b.length === 2 && b.startsWith(a.charAt(0))) return 1;
  const length = Math.max(a.length, b.length);
  const slips = distance(a, b);
  return slips <= Math.min(3, Math.round(length / 4)) && 2 * slips < length ? slips : Infinity;
}

function lettersOf(word: string): string {
  return word.toLowerCase().replaceAll(/[^\p{L}\p{M}\p{N}]/gu, "");
}

/** Whether two neighbouring letters have changed places, and nothing else has changed. */
function isSwap(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return b === a.slice(0, at) + a.charAt(at + 1) + a.charAt(at) + a.slice(at + 2);
}
