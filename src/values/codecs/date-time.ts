import {
  compareDated,
  everyYearDay,
  formatDay,
  isInfinite,
  isoDay,
  looseDay,
  nextDay,
  previousDay,
  readInfinity,
  toDay,
} from "../syntax/calendar.js";
import {
  canonicalClock,
  checkFraction,
  formatClock,
  isoClock,
  looseClock,
  secondsInDay,
  toClock,
} from "../syntax/clock.js";
import { expected } from "../value-error.js";
import type { Codec } from "./codec.js";

const canonical = new RegExp(`^${everyYearDay}T${canonicalClock}Z?$`);
/** The spelling that both engines usually store. It differs from the canonical form only in its punctuation. */
const stored = new RegExp(`^${everyYearDay} ${canonicalClock}(?:\\+00)?$`);
const wireForm = new RegExp(`^${isoDay}[T ]${isoClock}$`, "i");
const textForm = new RegExp(`^${looseDay}(?:[T ]${looseClock})?( BC)?$`, "i");

function fromMatch(match: RegExpExecArray | null, given: unknown): string {
  let day = match && toDay(match.slice(1), match[9]);
  const clock = match && toClock(match.slice(4));
  if (!day || !clock || clock.seconds === secondsInDay) {
    throw expected(
      'a date and time in ISO 8601, such as "2024-02-29T13:14:15" or "2024-02-29T13:14:15.000250Z"',
      given,
    );
  }
  const seconds = clock.seconds - (clock.offset ?? 0);
  if (seconds < 0) day = previousDay(day);
  else if (seconds >= secondsInDay) day = nextDay(day);
  const time = formatClock((seconds + secondsInDay) % secondsInDay, clock.fraction);
  return `${formatDay(day)}T${time}${clock.offset === undefined ? "" : "Z"}`;
}

export const dateTimeCodec: Codec<string> = {
  parse(wire) {
    if (typeof wire !== "string") return fromMatch(null, wire);
    return canonical.test(wire) || isInfinite(wire) ? wire : fromMatch(wireForm.exec(wire), wire);
  },
  fit(value, { zoned, scale }) {
    checkFraction(value, scale);
    if (zoned === undefined || zoned === value.endsWith("Z") || isInfinite(value)) return value;
    if (!zoned) return value.slice(0, -1);
    throw expected(
      "a date and time with an offset",
      value,
      'Add "Z" for UTC, or an offset such as "+05:30".',
    );
  },
  parseText(text) {
    if (stored.test(text)) {
      return `${text.slice(0, 10)}T${text.endsWith("+00") ? `${text.slice(11, -3)}Z` : text.slice(11)}`;
    }
    if (canonical.test(text)) return text;
    const match = textForm.exec(text.trim());
    return match ? fromMatch(match, text) : (readInfinity(text.trim()) ?? fromMatch(null, text));
  },
  format: String,
  compare: compareDated,
};
