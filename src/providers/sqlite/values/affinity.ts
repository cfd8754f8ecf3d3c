/** Integer affinity stores values exactly as numeric affinity does, but hints that dates are Unix times. */
export type Affinity = "integer" | "text" | "blob" | "real" | "numeric";

/** The rules of "Datatypes In SQLite", section 3.1, in their order. */
export function affinityOf(declared: string, strict = false): Affinity {
  if (/int/i.test(declared)) return "integer";
  if (/char|clob|text/i.test(declared)) return "text";
  if (/blob|^$/i.test(declared) || (strict && /^any$/i.test(declared))) return "blob";
  return /real|floa|doub/i.test(declared) ? "real" : "numeric";
}

export function fitsInteger(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

const numeral = /^[ \t-\r]*([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)[ \t-\r]*(?:\0|$)/i;

/** The number that SQLite sees in a text, if it sees one. */
export function numberIn(text: string): bigint | number | undefined {
  const digits = numeral.exec(text)?.[1];
  if (digits === undefined) return undefined;
  return /^[+-]?\d+$/.test(digits) && fitsInteger(BigInt(digits)) ? BigInt(digits) : Number(digits);
}

/** What a column of this affinity stores when it is given a text. */
export function storedText(affinity: Affinity, text: string): string | number | bigint {
  const number = affinity === "text" || affinity === "blob" ? undefined : numberIn(text);
  if (number === undefined) return text;
  if (affinity === "real") return Number(number);
  return Number.isInteger(number) && Math.abs(Number(number)) < 2 ** 63 ? BigInt(number) : number;
}
