import { order } from "../codecs/codec.js";

/** A day of the proleptic Gregorian calendar. As in ISO 8601, the year 0 is 1 BC. */
export interface Day {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

/** Patterns with three groups each, for `toDay`. */
export const isoDay = String.raw`(\d{4}|[+-]\d{4,7})-(\d\d)-(\d\d)`;
export const looseDay = String.raw`([+-]?\d{4,7})-(\d\d?)-(\d\d?)`;

/** Matches a canonical date other than 29 February. A match needs no further check. */
export const everyYearDay = String.raw`\d{4}-(?!02-(?:29|30)|(?:0[2469]|11)-31)(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])`;

function daysIn(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

/** Undefined unless the groups name a real day. `era` is PostgreSQL's " BC". */
export function toDay(groups: readonly (string | undefined)[], era?: string): Day | undefined {
  const written = Number(groups[0]);
  if (era && written < 1) return undefined;
  const year = era ? 1 - written : written;
  const [month, day] = [Number(groups[1]), Number(groups[2])];
  return month >= 1 && month <= 12 && day >= 1 && day <= daysIn(year, month)
    ? { year, month, day }
    : undefined;
}

export function nextDay({ year, month, day }: Day): Day {
  if (day < daysIn(year, month)) return { year, month, day: day + 1 };
  return month < 12 ? { year, month: month + 1, day: 1 } : { year: year + 1, month: 1, day: 1 };
}

export function previousDay({ year, month, day }: Day): Day {
  if (day > 1) return { year, month, day: day - 1 };
  return month > 1
    ? { year, month: month - 1, day: daysIn(year, month - 1) }
    : { year: year - 1, month: 12, day: 31 };
}

export function pad(number: number, width = 2): string {
  return String(number).padStart(width, "0");
}

export function formatDay({ year, month, day }: Day): string {
  const expanded = year < 0 || year > 9999;
  const digits = expanded ? (year < 0 ? "-" : "+") + pad(Math.abs(year), 6) : pad(year, 4);
  return `${digits}-${pad(month)}-${pad(day)}`;
}

export function isInfinite(value: unknown): value is "infinity" | "-infinity" {
  return value === "infinity" || value === "-infinity";
}

export function readInfinity(text: string): string | undefined {
  return /^[+-]?infinity$/i.test(text) ? text.toLowerCase().replace("+", "") : undefined;
}

/** Orders canonical dates, or canonical dates with times. A time without a zone counts as UTC. */
export function compareDated(a: string, b: string): number {
  const year = (value: string): number =>
    isInfinite(value) ? (value === "infinity" ? Infinity : -Infinity) : parseInt(value, 10);
  const rest = (value: string): string => value.slice(value.indexOf("-", 1)).replace("Z", "");
  return order(year(a), year(b)) || order(rest(a), rest(b));
}
