import type { Value, ValueType } from "../../values/value-type.js";

/** Gives a time that has no offset that of UTC, if its column needs one. */
export function assumeUtc<Given extends Value | null | undefined>(
  type: ValueType,
  value: Given,
): Given | string {
  if (typeof value !== "string" || !("zoned" in type) || !type.zoned) return value;
  if (type.kind === "Time") return /[+-]/.test(value) ? value : `${value}+00:00`;
  return /\d$/.test(value) ? `${value}Z` : value;
}

/** Adds the option that a load has for a time that lacks its offset. */
export function withUtcAdvice(message: string): string {
  return /^Expected a (?:date and )?time with an offset/.test(message)
    ? `${message} To take all as UTC, give --utc.`
    : message;
}
