import {
  canonicalClock,
  checkFraction,
  type Clock,
  formatClock,
  formatOffset,
  isoClock,
  looseClock,
  toClock,
} from "../syntax/clock.js";
import { expected } from "../value-error.js";
import { type Codec, order } from "./codec.js";

const canonical = new RegExp(`^${canonicalClock}$`);
const wireForm = new RegExp(`^${isoClock}$`, "i");
const textForm = new RegExp(`^${looseClock}$`, "i");

/** PostgreSQL's limit, which is past every zone that was ever in use. */
const offsetLimit = 16 * 3600;

function read(given: unknown, form: RegExp): Clock {
  const match = typeof given === "string" && form.exec(given);
  const clock = match && toClock(match.slice(1));
  if (clock && Math.abs(clock.offset ?? 0) < offsetLimit) return clock;
  throw expected('a time of day as HH:MM:SS, such as "13:14:15" or "13:14:15.000250+05:30"', given);
}

/** The parts of a canonical time. */
export function clockOf(value: string): Clock {
  return read(value, wireForm);
}

function write({ seconds, fraction, offset }: Clock): string {
  return formatClock(seconds, fraction) + (offset === undefined ? "" : formatOffset(offset));
}

export const timeCodec: Codec<string> = {
  parse: (wire) => (typeof wire === "string" && canonical.test(wire) ? wire : write(read(wire, wireForm))),
  fit(value, { zoned, scale }) {
    checkFraction(value, scale);
    if (zoned === undefined || zoned === /[+-]/.test(value)) return value;
    throw zoned
      ? expected('a time with an offset, such as "13:14:15+05:30"', value)
      : expected("a time without an offset", value, "The column keeps no zone.");
  },
  parseText: (text) => (canonical.test(text) ? text : write(read(text.trim(), textForm))),
  format: String,
  // As in PostgreSQL: by the time in UTC, and then from east to west.
  compare(a, b) {
    const [left, right] = [clockOf(a), clockOf(b)];
    return (
      order(left.seconds - (left.offset ?? 0), right.seconds - (right.offset ?? 0)) ||
      order(left.fraction, right.fraction) ||
      order(right.offset ?? 0, left.offset ?? 0)
    );
  },
};
