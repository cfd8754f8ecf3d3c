import { mostCommon } from "./most-common.js";
import type { Stored } from "./codec.js";
import { datePattern, offsetMinutes, unitOf, type Reading, type Unit } from "./moment.js";

export interface TextSpelling {
  readonly unit?: undefined;
  /** Empty where only days are written. */
  readonly separator: string;
  /** The fewest digits in a fraction of a second. */
  readonly digits: number;
  /** How UTC is written. Empty where no zone is. */
  readonly zone: string;
}

export interface NumberSpelling {
  readonly unit: Unit;
  readonly fractional: boolean;
}

/** How a column spells its dates. */
export interface DateHabit {
  readonly spelling: TextSpelling | NumberSpelling;
  readonly reading: Reading;
  /** Whether sorting the raw cells also sorts their values, so that an index can give the order. */
  readonly ordered?: boolean;
}

function readingOf(numbers: readonly number[]): Reading {
  const units = numbers.map((number) => unitOf(number, "auto"));
  const share = (unit: Unit): number => units.filter((other) => other === unit).length / units.length;
  // As milliseconds, the seconds of 1985 to 2103 all fall within six weeks of 1970.
  const recentSeconds = numbers.filter((number) => number >= 5e8 && number < 4.2e9).length / numbers.length;
  if (share("milliseconds") > 0) return recentSeconds + share("julian") <= 0.02 ? "milliseconds" : "auto";
  return share("julian") <= 0.02 ? "seconds" : "auto";
}

function textSpelling(matches: readonly RegExpExecArray[]): TextSpelling {
  const timed = matches.filter((parts) => parts[4]);
  const zones = timed.map(([, , , , , , , , zone = "", sign, hours, minutes]) =>
    offsetMinutes(sign, hours, minutes) === 0 ? zone : "+00:00",
  );
  return {
    separator: timed.length * 2 < matches.length ? "" : (mostCommon(timed.map((parts) => parts[4])) ?? " "),
    digits: timed.reduce(
      (least, parts) => Math.min(least, parts[7]?.length ?? 0),
      timed[0]?.[7]?.length ?? 0,
    ),
    zone: mostCommon(zones) ?? "",
  };
}

/** The most common date spelling in a sample, or undefined if none of its cells could be a date. */
export function dateHabitOf(cells: readonly Stored[]): DateHabit | undefined {
  const numbers: number[] = [];
  const matches: RegExpExecArray[] = [];
  for (const cell of cells) {
    if (cell instanceof Uint8Array) continue;
    const parts = typeof cell === "string" && datePattern.exec(cell);
    if (parts) matches.push(parts);
    else if (cell !== "" && Number.isFinite(Number(cell))) numbers.push(Number(cell));
  }
  const reading = readingOf(numbers);
  const unit = mostCommon(numbers.map((number) => unitOf(number, reading)));
  if (unit && numbers.length > matches.length) {
    return { reading, spelling: { unit, fractional: !numbers.every(Number.isInteger) } };
  }
  return matches.length > 0 ? { reading, spelling: textSpelling(matches) } : undefined;
}
