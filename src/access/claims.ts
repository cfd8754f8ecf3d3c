import type { Claims } from "../config/config.js";
import { ValueError } from "../values/value-error.js";
import { parseText, parseValue } from "../values/codecs.js";
import type { Value, ValueType } from "../values/value-type.js";

interface ClaimReference {
  readonly $claim: string;
}

export function isClaimReference(operand: unknown): operand is ClaimReference {
  return typeof operand === "object" && operand !== null && Object.hasOwn(operand, "$claim");
}

/** A claim by its whole name, which may be a URL, or else by a dotted path. Null counts as absent. */
export function claimOf(claims: Claims, name: string): unknown {
  if (Object.hasOwn(claims, name)) return claims[name] ?? undefined;
  let found: unknown = claims;
  for (const step of name.split(".")) {
    if (typeof found !== "object" || found === null || !Object.hasOwn(found, step)) return undefined;
    found = (found as Claims)[step];
  }
  return found ?? undefined;
}

/** Tokens are loose about types (`sub` is text even for an integer key), so a claim is also read as text. */
export function claimValue(type: ValueType, claim: unknown): Value {
  try {
    return parseValue(type, claim);
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    if (typeof claim === "string" || Number.isSafeInteger(claim)) return parseText(type, String(claim));
    throw error;
  }
}

/** The names of the claims that a rule, or any part of one, refers to. */
export function claimsIn(part: unknown): string[] {
  if (isClaimReference(part)) return [part.$claim];
  return typeof part === "object" && part !== null ? Object.values(part).flatMap(claimsIn) : [];
}
