import { trimZeros } from "./decimal.js";

/** A duration's three parts, none of which converts exactly into another. */
export interface Span {
  readonly months: bigint;
  readonly days: bigint;
  readonly nanoseconds: bigint;
}

export const second = 1_000_000_000n;
const minute = 60n * second;
const hour = 60n * minute;

const whole = String.raw`([+-]?\d{1,19})`;
const fractional = String.raw`([+-]?\d{1,19}(?:[.,]\d{1,9})?)`;
const iso = new RegExp(
  `^([+-])?P(?!$)(?:${whole}Y)?(?:${whole}M)?(?:${whole}W)?(?:${whole}D)?` +
    `(?:T(?!$)(?:${fractional}H)?(?:${fractional}M)?(?:${fractional}S)?)?$`,
);
const postgres = new RegExp(
  `^(?!$)(?:${whole} years? ?)?(?:${whole} mon(?:th)?s? ?)?(?:${whole} days? ?)?` +
    String.raw`(?:([+-])?(\d{1,19}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?)?$`,
);

function times(amount: string | undefined, unit: bigint): bigint {
  if (amount === undefined) return 0n;
  const [before = "", after = ""] = amount.split(/[.,]/);
  return (BigInt(before + after) * unit) / 10n ** BigInt(after.length);
}

export function readIsoSpan(text: string): Span | undefined {
  const match = iso.exec(text);
  if (!match) return undefined;
  const [, minus, years, months, weeks, days, hours, minutes, seconds] = match;
  const sign = minus === "-" ? -1n : 1n;
  return {
    months: sign * (times(years, 12n) + times(months, 1n)),
    days: sign * (times(weeks, 7n) + times(days, 1n)),
    nanoseconds: sign * (times(hours, hour) + times(minutes, minute) + times(seconds, second)),
  };
}

/** PostgreSQL's default style: `1 year 2 mons -3 days +04:05:06.5`. */
export function readPostgresSpan(text: string): Span | undefined {
  const match = postgres.exec(text);
  if (!match) return undefined;
  const [, years, months, days, minus, hours, minutes, seconds] = match;
  const time = times(hours, hour) + times(minutes, minute) + times(seconds, second);
  return {
    months: times(years, 12n) + times(months, 1n),
    days: times(days, 1n),
    nanoseconds: minus === "-" ? -time : time,
  };
}

/** As PostgreSQL's `iso_8601` style writes it. */
export function formatSpan({ months, days, nanoseconds }: Span): string {
  const part = (amount: bigint, unit: string): string => (amount === 0n ? "" : String(amount) + unit);
  const rest = (nanoseconds < 0n ? -nanoseconds : nanoseconds) % minute;
  const fraction = trimZeros(String(rest % second).padStart(9, "0"));
  const seconds = `${nanoseconds < 0n ? "-" : ""}${rest / second}${fraction && `.${fraction}`}S`;
  const date = part(months / 12n, "Y") + part(months % 12n, "M") + part(days, "D");
  const time =
    part(nanoseconds / hour, "H") + part((nanoseconds % hour) / minute, "M") + (rest ? seconds : "");
  return date || time ? `P${date}${time && `T${time}`}` : "PT0S";
}
