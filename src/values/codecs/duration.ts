import { isInfinite, readInfinity } from "../syntax/calendar.js";
import { checkFraction, secondsInDay } from "../syntax/clock.js";
import { formatSpan, readIsoSpan, readPostgresSpan, second, type Span } from "../syntax/span.js";
import { expected } from "../value-error.js";
import { type Codec, order } from "./codec.js";

const fitsIn = (bits: number, amount: bigint): boolean => BigInt.asIntN(bits, amount) === amount;

function checked(span: Span | undefined, given: unknown): Span {
  if (!span) throw expected('a duration in ISO 8601, such as "P1Y2M3DT4H5M6.5S"', given);
  if (fitsIn(32, span.months) && fitsIn(32, span.days) && fitsIn(64, span.nanoseconds / 1000n)) return span;
  throw expected("a duration of under 2^31 months, 2^31 days and 2^63 microseconds", given);
}

/** In nanoseconds, more than any finite duration. */
const beyondAll = 10n ** 30n;

/** As PostgreSQL compares intervals: a month counts as 30 days, and a day as 24 hours. */
export function durationLength(value: string): bigint {
  if (isInfinite(value)) return value === "infinity" ? beyondAll : -beyondAll;
  const { months, days, nanoseconds } = checked(readIsoSpan(value), value);
  return (months * 30n + days) * BigInt(secondsInDay) * second + nanoseconds;
}

export const durationCodec: Codec<string> = {
  parse: (wire) =>
    isInfinite(wire)
      ? wire
      : formatSpan(checked(typeof wire === "string" ? readIsoSpan(wire) : undefined, wire)),
  fit(value, { scale }) {
    checkFraction(value, scale);
    return value;
  },
  parseText: (text) =>
    readInfinity(text.trim()) ??
    formatSpan(checked(readIsoSpan(text.trim()) ?? readPostgresSpan(text.trim()), text)),
  format: String,
  compare: (a, b) => order(durationLength(a), durationLength(b)),
};
