import { sql, trusted, type Sql } from "../../../sql/sql.js";
import { everyYearDay } from "../../../values/syntax/calendar.js";
import { ValueError } from "../../../values/value-error.js";
import type { Value } from "../../../values/value-type.js";
import type { Comparison } from "../../dialect.js";
import type { ColumnNotes } from "../values/native.js";
import { byKey, stray, type Codec, type Stored } from "./codec.js";
import type { DateHabit } from "./date-habit.js";
import { narrowAnySpelling, narrowOrdered } from "./date-range.js";
import { midnight, momentKey, readMoment, wireFraction, type Moment, type Reading } from "./moment.js";
import { spellMoment, storeMoment } from "./spell-moment.js";

/** SQL for `momentKey` of a cell. The column's usual spelling is keyed without a call into JavaScript. */
function dateKey(reference: Sql, { spelling, reading }: DateHabit): Sql {
  const general = sql`_rowgate_moment(${reference}, '${trusted(reading)}')`;
  if (spelling.unit || !["", "Z"].includes(spelling.zone)) return general;
  const { separator, digits, zone } = spelling;
  const fraction = digits > 0 ? ".".padEnd(digits + 1, "?") : "";
  const pattern = trusted(`[0-9]???-??-??${separator && `${separator}??:??:??${fraction}${zone}`}`);
  const text = separator
    ? sql`replace(${reference}, '${trusted(separator)}', '_')`
    : sql`${reference} || '_00:00:00'`;
  const key = digits > 0 && separator ? sql`rtrim(${text}, '0Z')` : sql`rtrim(${text}, 'Z') || '.'`;
  return sql`iif(${reference} glob '${pattern}', ${key}, ${general})`;
}

type Kind = "Date" | "DateTime";

function habitOf(kind: Kind, { dates, affinity }: ColumnNotes): DateHabit {
  if (dates) return dates;
  if (affinity === "integer") return { reading: "seconds", spelling: { unit: "seconds", fractional: false } };
  if (affinity === "real") return { reading: "auto", spelling: { unit: "julian", fractional: true } };
  return { reading: "auto", spelling: { separator: kind === "Date" ? "" : " ", digits: 0, zone: "" } };
}

/** Whole seconds with no zone, as most dates are. Only one character tells the stored text from the wire's. */
const plain = new RegExp(`^${everyYearDay}[T ](?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d$`);

const joinedBy = (separator: string, text: string): string => text.slice(0, 10) + separator + text.slice(11);

function decode(kind: Kind, cell: Stored, reading: Reading): string {
  if (kind === "DateTime" && typeof cell === "string" && plain.test(cell)) return joinedBy("T", cell);
  const moment = readMoment(cell, reading);
  if (!moment) throw stray(cell, "a date");
  const { day, time, fraction, zoned } = moment;
  if (!time) return day;
  if (kind === "DateTime") return `${day}T${time}${wireFraction(fraction)}${zoned ? "Z" : ""}`;
  if (time === midnight && !fraction) return day;
  throw stray(cell, 'a whole day; set the column\'s type to "DateTime"');
}

function momentOf(value: Value): Moment {
  const moment = readMoment(value as string, "auto");
  if (moment) return moment;
  throw new ValueError("SQLite has no spelling for this date.");
}

export function dateCodec(kind: Kind, notes: ColumnNotes): Codec {
  const habit = habitOf(kind, notes);
  const { reading, ordered, spelling } = habit;
  const separator = !spelling.unit && spelling.digits === 0 ? spelling.separator : "";
  const exact = byKey(
    (reference) => dateKey(reference, habit),
    (value) => momentKey(momentOf(value)),
  );
  const narrow: typeof narrowOrdered | undefined = ordered
    ? narrowOrdered
    : notes.affinity === "text"
      ? undefined
      : narrowAnySpelling;
  const narrowed = (reference: Sql, comparison: Comparison, operand: Value, condition: Sql): Sql => {
    const moment = momentOf(operand);
    if (!narrow || comparison === "<>" || moment.day.length !== 10) return condition;
    return narrow(reference, comparison, moment, condition, habit);
  };
  return {
    decode: (cell) => decode(kind, cell, reading),
    encode(value) {
      if (separator && plain.test(value as string)) return joinedBy(separator, value as string);
      const moment = momentOf(value);
      const cell = storeMoment(kind === "Date" ? { ...moment, zoned: true } : moment, habit);
      return notes.affinity === "text" ? String(cell) : cell;
    },
    compare: (reference, comparison, operand) =>
      narrowed(reference, comparison, operand, exact.compare(reference, comparison, operand)),
    oneOf: exact.oneOf,
    key: ordered ? undefined : exact.key,
    // A cursor may date from before the column became ordered, or from before it ceased to be.
    renewSortKey(cell) {
      if (!ordered) {
        const moment = readMoment(cell, reading);
        return moment ? momentKey(moment) : cell;
      }
      const isKey = typeof cell === "string" && cell[10] === "_";
      const moment = isKey && readMoment(cell.replace("_", " ").replace(/\.$/, ""), reading);
      return moment ? spellMoment({ ...moment, zoned: true }, habit) : cell;
    },
  };
}
