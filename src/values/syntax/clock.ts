import { expected } from "../value-error.js";
import { pad } from "./calendar.js";
import { trimZeros } from "./decimal.js";

export const secondsInDay = 86_400;

export interface Clock {
  /** Since midnight, up to and including 24:00:00. */
  readonly seconds: number;
  /** The digits after the point, with no trailing zeros. */
  readonly fraction: string;
  /** Seconds east of UTC. */
  readonly offset: number | undefined;
}

/** Patterns with five groups each, for `toClock`. */
export const isoClock = String.raw`(\d\d):(\d\d)(?::(\d\d)(?:\.(\d{1,18}))?)?(Z|[+-]\d\d(?::\d\d(?::\d\d)?|\d\d)?)?`;
export const looseClock = String.raw`(\d\d?(?=:)|\d\d(?=\d{4})):?(\d\d?)(?::?(?<=:|\d{4})(\d\d?)(?:[.,](\d{1,18}))?)?(?: ?(Z|UTC|GMT|[+-](?:\d{4}|\d\d?(?::\d\d){0,2})))?`;

/** A canonical time before 24:00:00, without a zone. */
export const canonicalClock = String.raw`(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.(?!0{6})\d{6})?`;

/** NaN if the minutes or the seconds are out of range. */
function toSeconds(hours = "0", minutes = "0", seconds = "0"): number {
  if (Number(minutes) > 59 || Number(seconds) > 59) return NaN;
  return Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
}

function toOffset(zone: string): number {
  if (!/^[+-]/.test(zone)) return 0;
  const digits = zone.slice(1);
  const size = toSeconds(
    ...(digits.length === 4 && !digits.includes(":")
      ? [digits.slice(0, 2), digits.slice(2)]
      : digits.split(":")),
  );
  return zone.startsWith("-") ? 0 - size : size;
}

/** Undefined unless the groups name a real time. */
export function toClock(groups: readonly (string | undefined)[]): Clock | undefined {
  const seconds = toSeconds(groups[0], groups[1], groups[2]);
  const fraction = trimZeros(groups[3] ?? "");
  const offset = groups[4] === undefined ? undefined : toOffset(groups[4]);
  const inDay = seconds < secondsInDay || (seconds === secondsInDay && fraction === "");
  return inDay && Math.abs(offset ?? 0) < secondsInDay ? { seconds, fraction, offset } : undefined;
}

export function formatClock(seconds: number, fraction = ""): string {
  const whole = `${pad(Math.floor(seconds / 3600))}:${pad(Math.floor(seconds / 60) % 60)}:${pad(seconds % 60)}`;
  return fraction === "" ? whole : `${whole}.${fraction.padEnd(6, "0")}`;
}

export function formatOffset(offset: number): string {
  return (offset < 0 ? "-" : "+") + formatClock(Math.abs(offset)).replace(/:00$/, "");
}

/** Refuses a canonical value whose fraction of a second its column would round. */
export function checkFraction(value: string, scale: number | undefined): void {
  if (scale === undefined || !value.includes(".")) return;
  if (trimZeros(/\.(\d+)/.exec(value)?.[1] ?? "").length > scale) {
    const digits = scale === 1 ? "1 digit" : `${scale} digits`;
    throw expected(scale === 0 ? "whole seconds" : `at most ${digits} in a fraction of a second`, value);
  }
}
