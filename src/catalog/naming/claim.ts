/** One object's request for a name. */
export interface Claim {
  /** When two claims of one kind want the same name, the later one gets a number. */
  readonly kind: string;
  /** Says which object this is, in messages and across reloads. It is also a key of `names` that is never ambiguous. */
  readonly owner: string;
  /** The short keys by which `names` may pin it, the usual one first. */
  readonly keys: readonly string[];
  readonly wanted: string;
  /** Added to `wanted` when it clashes with a name of another kind. */
  readonly suffix?: string;
  /** Tried, in place of a suffix or a number, when `wanted` is not free. */
  readonly alternative?: string;
  /** A name that the configuration gives outside `names`, and where it does. */
  readonly fixed?: { readonly name: string; readonly path: readonly string[] };
  /** The names that must be free as well, because they are made from this one. */
  readonly companions?: (name: string) => readonly string[];
  /** Names that the configuration uses for its own types and fields, and that neither it nor a companion may take. */
  readonly avoids?: ReadonlySet<string>;
}

/** A name that was given out. It is plain data, as it outlives its catalog. */
export interface Grant {
  readonly kind: string;
  readonly owner: string;
  readonly name: string;
}

/** For each scope, the grant behind every name and companion served since the start. */
export type Ledger = ReadonlyMap<string, ReadonlyMap<string, Grant>>;

/** The name that a claim got, and why. */
export interface Outcome {
  readonly claim: Claim;
  readonly name: string;
  /** Whether the configuration chose the name. */
  readonly pinned: boolean;
  /** Whether an earlier catalog served it under this name. */
  readonly remembered: boolean;
  /** Why the name is not the wanted one. */
  cause?: string;
  /** The owner of another claim of the same kind that wanted this name. */
  rival?: string;
}

const unmarked = {};

/**
 * Tells whether `name` is the wanted name plus only what a clash adds, and which number it got. Derived names
 * are then made from the wanted name, even after `names` pins the outcome of the clash.
 */
export function clashMarks(claim: Claim, name: string): { readonly number?: number } | undefined {
  if (name === claim.wanted) return unmarked;
  if (!name.startsWith(claim.wanted)) return undefined;
  const [, suffix, digits] = /^([A-Za-z]*)(?:_?(\d+))?$/.exec(name.slice(claim.wanted.length)) ?? [];
  if (suffix === undefined || (suffix !== "" && suffix !== claim.suffix)) return undefined;
  return digits === undefined ? unmarked : { number: Number(digits) };
}
