import { ValueError } from "../../../values/value-error.js";
import type { Stored } from "./codec.js";
import type { DateHabit, NumberSpelling, TextSpelling } from "./date-habit.js";
import {
  inUnit,
  midnight,
  millisecondsOf,
  momentKey,
  readMoment,
  wireFraction,
  type Moment,
} from "./moment.js";

function asText({ day, time, fraction, zoned }: Moment, { separator, digits, zone }: TextSpelling): string {
  if (!time || (!separator && time === midnight && !fraction)) return day;
  const decimals =
    fraction.length > digits ? wireFraction(fraction) : digits > 0 ? `.${fraction.padEnd(digits, "0")}` : "";
  return `${day}${separator || " "}${time}${decimals}${zoned ? zone : ""}`;
}

function asNumber(moment: Moment, { unit }: NumberSpelling): number | bigint {
  const number = inUnit(millisecondsOf(moment) + Number(`0.${moment.fraction}e3`), unit);
  return Number.isInteger(number) ? BigInt(number) : number;
}

/** The nearest cell in a column's spelling. */
export function spellMoment(moment: Moment, { spelling }: DateHabit): Stored {
  return spelling.unit && moment.time
    ? asNumber(moment, spelling)
    : spelling.unit
      ? moment.day
      : asText(moment, spelling);
}

const unitNames = { seconds: "Unix seconds", milliseconds: "Unix milliseconds", julian: "Julian days" };

function breaksOrder({ day, fraction }: Moment, { spelling }: DateHabit): boolean {
  if (spelling.unit) return day === "-infinity";
  // A "Z" sorts after any digit, so it must stand at the same place in every row.
  return day.length === 13 || (spelling.zone === "Z" && fraction.length > spelling.digits);
}

/** The cell that stores a moment exactly, in a column's spelling. */
export function storeMoment(moment: Moment, habit: DateHabit): Stored {
  const { spelling } = habit;
  if (habit.ordered && breaksOrder(moment, habit)) {
    throw new ValueError(
      "The spelling of this column's dates has no room for this value, and another spelling would put its " +
        "index out of order. Send a year of four digits, and no more decimals than the stored values have.",
    );
  }
  const cell = spellMoment(moment, habit);
  if (!spelling.unit || !moment.time) return cell;
  const stored = readMoment(cell, habit.reading);
  const fits = typeof cell === "bigint" || spelling.fractional || spelling.unit === "julian";
  if (fits && stored && momentKey(stored) === momentKey(moment)) return cell;
  const advice = moment.fraction ? " Send fewer digits in the fraction of a second." : "";
  throw new ValueError(
    `This column keeps dates as ${unitNames[spelling.unit]}, which cannot hold this value exactly.${advice}`,
  );
}
