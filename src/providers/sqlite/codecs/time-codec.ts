import { sql } from "../../../sql/sql.js";
import { parseText } from "../../../values/codecs.js";
import { trimZeros } from "../../../values/syntax/decimal.js";
import { byKey, stray, type Codec, type Stored } from "./codec.js";
import { isTime, offsetMinutes } from "./moment.js";

const timePattern = /^(\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?(Z|([+-])(\d\d)(?::?(\d\d))?(?::(\d\d))?)?$/;

/** A text that sorts as the time does in UTC. */
export function timeKey(cell: Stored): string | null {
  const parts = typeof cell === "string" && timePattern.exec(cell);
  if (!parts) return null;
  const [text, hours, minutes, seconds = "0", digits = "", , sign, zoneHours, zoneMinutes, zoneSeconds] =
    parts;
  if (!isTime(text) && !/^24:00(?::00(?:\.0+)?)?(?:$|[Z+-])/.test(text)) return null;
  const minute = offsetMinutes("+", hours, minutes) - offsetMinutes(sign, zoneHours, zoneMinutes);
  const second = minute * 60 + Number(seconds) - offsetMinutes(sign, "0", zoneSeconds);
  return `${String(second + 500_000)}.${trimZeros(digits)}`;
}

export const timeCodec: Codec = {
  decode(cell) {
    if (typeof cell !== "string" || timeKey(cell) === null) throw stray(cell, "a time of day");
    return parseText({ kind: "Time" }, cell[5] === ":" ? cell : `${cell.slice(0, 5)}:00${cell.slice(5)}`);
  },
  encode: (value) => value as string,
  ...byKey(
    (reference) => sql`_rowgate_time(${reference})`,
    (value) => timeKey(value as string),
  ),
};
