import {
  compareDated,
  everyYearDay,
  formatDay,
  isInfinite,
  isoDay,
  looseDay,
  readInfinity,
  toDay,
} from "../syntax/calendar.js";
import { expected } from "../value-error.js";
import type { Codec } from "./codec.js";

const canonical = new RegExp(`^${everyYearDay}$`);
const wireForm = new RegExp(`^${isoDay}$`);
const textForm = new RegExp(`^${looseDay}( BC)?$`, "i");

function fromMatch(match: RegExpExecArray | null, given: unknown): string {
  const day = match && toDay(match.slice(1), match[4]);
  if (!day) throw expected('a day of the calendar as YYYY-MM-DD, such as "2024-02-29"', given);
  return formatDay(day);
}

export const dateCodec: Codec<string> = {
  parse(wire) {
    if (typeof wire !== "string") return fromMatch(null, wire);
    return canonical.test(wire) || isInfinite(wire) ? wire : fromMatch(wireForm.exec(wire), wire);
  },
  parseText(text) {
    if (canonical.test(text)) return text;
    return readInfinity(text.trim()) ?? fromMatch(textForm.exec(text.trim()), text);
  },
  format: String,
  compare: compareDated,
};
