import { RowgateError } from "../errors/rowgate-error.js";
import { fitOrKeep, formatText } from "../values/codecs.js";
import type { Value } from "../values/value-type.js";
import { Emitter } from "./emitter.js";
import type { HolderAttributes } from "./holder-options.js";
import type { Holder } from "./holder.js";

export interface Content {
  /** Null also while the holder stands at a default that only the database knows. */
  readonly value: Value | null;
  readonly isDefault: boolean;
}

export interface HolderChange extends Content {
  readonly holder: Holder;
  readonly previous: Value | null;
}

/** Refuses a change by returning the reason. */
export type Veto = (change: HolderChange) => string | undefined;

export interface HolderEvents {
  /** The value changed, or whether it is the default. */
  change: HolderChange;
  /** An attribute changed. `error` stands for a refusal being recorded or cleared. */
  attribute: { readonly holder: Holder; readonly name: keyof HolderAttributes | "error" };
}

/** The part of a holder that changes with use. */
interface HolderState {
  content: Content;
  original: Content;
  refusal?: RowgateError | undefined;
  binding?: { readonly leader: Holder; readonly twoWay: boolean } | undefined;
  /** The holders that are bound to this one. */
  readonly followers: Set<Holder>;
  readonly vetoes: Set<Veto>;
  readonly events: Emitter<HolderEvents>;
}

// Made on first use: a server builds thousands of holders that only ever describe and check.
const states = new WeakMap<Holder, HolderState>();

export function stateOf(holder: Holder): HolderState {
  let state = states.get(holder);
  if (!state) {
    const content = defaultContent(holder);
    state = { content, original: content, followers: new Set(), vetoes: new Set(), events: new Emitter() };
    states.set(holder, state);
  }
  return state;
}

export function defaultContent(holder: Holder): Content {
  return { value: adopt(holder, holder.default ?? null), isDefault: holder.canBeDefault };
}

/**
 * Converts a value that the holder must accept, such as a bound one, to its spelling. If it does not fit,
 * `error` says so.
 */
export function adopt(holder: Holder, value: Value | null): Value | null {
  return value === null ? null : fitOrKeep(holder.type, value);
}

/** Runs `work`, and returns a `RowgateError` instead of throwing it. */
export function attempt<T>(work: () => T): T | RowgateError {
  try {
    return work();
  } catch (error) {
    if (error instanceof RowgateError) return error;
    throw error;
  }
}

/** Compares by spelling: going from 1.5 to 1.50 is a change that a database would keep. */
export function isSameContent({ type }: Holder, a: Content, b: Content): boolean {
  if (a.isDefault !== b.isDefault) return false;
  if (a.value === null || b.value === null) return a.value === b.value;
  return formatText(type, a.value) === formatText(type, b.value);
}
