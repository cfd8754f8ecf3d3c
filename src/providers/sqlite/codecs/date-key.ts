import { sql, trusted, type Sql } from "../../../sql/sql.js";
import type { DateHabit } from "./date-habit.js";

/** SQL for `momentKey` of a cell. The column's usual spelling is keyed without a call into JavaScript. */
export function dateKey(reference: Sql, { spelling, reading }: DateHabit): Sql {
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
