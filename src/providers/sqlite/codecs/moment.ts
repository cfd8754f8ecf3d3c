import { toDay } from "../../../values/syntax/calendar.js";
import { trimZeros } from "../../../values/syntax/decimal.js";
import type { Stored } from "./codec.js";

/** A stored date, in UTC if it had a zone. */
export interface Moment {
  /** As on the wire, or an infinity, which has no time. */
  readonly day: string;
  /** `HH:MM:SS` */
  readonly time: string;
  /** The digits of the fraction of a second, without trailing zeros. */
  readonly fraction: string;
  readonly zoned: boolean;
}

export type Unit = "seconds" | "milliseconds" | "julian";

/** How a column's numbers are read where their size leaves doubt: near 1970, the units overlap. */
export type Reading = "auto" | "seconds" | "milliseconds";

export const dayMs = 86_400_000;
export const midnight = "00:00:00";
const julianEpoch = 2_440_587.5;

export const datePattern =
  /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)(?:([ T])(\d\d:\d\d)(:\d\d)?(?:\.(\d+))?( ?(?:Z|UTC|([+-])(\d\d)(?::?(\d\d))?(?: UTC)?))?)?$/;

export function unitOf(number: number, reading: Reading): Unit {
  if (reading === "milliseconds" || Math.abs(number) >= 1e11) return "milliseconds";
  const mayBeJulian = reading === "auto" || !Number.isInteger(number);
  return mayBeJulian && number >= 1_721_425.5 && number < 5_373_484.5 ? "julian" : "seconds";
}

export function inUnit(milliseconds: number, unit: Unit): number {
  if (unit === "julian") return milliseconds / dayMs + julianEpoch;
  return unit === "seconds" ? milliseconds / 1000 : milliseconds;
}

/** NaN for an infinity. The fraction of a second is left out. */
export function millisecondsOf({ day, time }: Moment): number {
  return Date.parse(`${day}T${time}Z`);
}

export function momentAt(milliseconds: number, fraction = "", zoned = false): Moment | undefined {
  if (!(Math.abs(milliseconds) <= 8.64e15)) return undefined;
  const text = new Date(milliseconds).toISOString();
  return { day: text.slice(0, -14), time: text.slice(-13, -5), fraction, zoned };
}

function fromNumber(number: number, reading: Reading): Moment | undefined {
  const unit = unitOf(number, reading);
  // A Julian day is a real, and is precise to a millisecond only.
  const count = unit === "julian" ? Math.round((number - julianEpoch) * dayMs) : number;
  const perSecond = unit === "seconds" ? 1 : 1000;
  const seconds = Math.floor(count / perSecond);
  const microseconds = Math.round(((count - seconds * perSecond) * 1e6) / perSecond);
  const fraction = trimZeros(String(microseconds % 1e6).padStart(6, "0"));
  const moment = momentAt((microseconds === 1e6 ? seconds + 1 : seconds) * 1000, fraction);
  return moment?.day.length === 10 ? moment : undefined;
}

export function isTime(time: string): boolean {
  return time < "24" && time.charAt(3) < "6" && time.charAt(6) < "6";
}

export function offsetMinutes(sign: string | undefined, hours = "0", minutes = "0"): number {
  return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

/** Reads the spellings of SQLite's date functions, Unix milliseconds, and the wire's. */
export function readMoment(cell: Stored, reading: Reading): Moment | undefined {
  if (cell instanceof Uint8Array) return undefined;
  if (typeof cell !== "string") return fromNumber(Number(cell), reading);
  const parts = datePattern.exec(cell);
  if (!parts) {
    if (cell === "infinity" || cell === "-infinity")
      return { day: cell, time: "", fraction: "", zoned: false };
    return /^-?\d+(?:\.\d+)?$/.test(cell) ? fromNumber(Number(cell), reading) : undefined;
  }
  const [, year = "", month, day, , minute = "00:00", second = ":00", digits = "", zone] = parts;
  const time = minute + second;
  if (!toDay([year, month, day]) || !isTime(time)) return undefined;
  const moment = { day: cell.slice(0, year.length + 6), time, fraction: trimZeros(digits), zoned: !!zone };
  const offset = zone ? offsetMinutes(parts[9], parts[10], parts[11]) : 0;
  return offset === 0 ? moment : momentAt(millisecondsOf(moment) - offset * 60_000, moment.fraction, true);
}

/** A text that sorts as the moment does. Its underscore tells it from any stored spelling. */
export function momentKey({ day, time, fraction }: Moment): string {
  const rest = `_${time}.${fraction}`;
  if (day.length !== 13) return day + rest;
  // Far years sort between the infinities and the years of four digits.
  const year = Number(day.slice(0, 7));
  return `${year < 0 ? "-j" : ":"}${String(2_000_000 + year)}${day.slice(7)}${rest}`;
}

/** The fraction of a second as the wire spells it. */
export function wireFraction(fraction: string): string {
  return fraction && `.${fraction.padEnd(6, "0")}`;
}
