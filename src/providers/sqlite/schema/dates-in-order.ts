import type { Database } from "better-sqlite3";
import { bind, identifier, spell, sql, type Cell, type Sql } from "../../../sql/sql.js";
import type { Stored } from "../codecs/codec.js";
import type { DateHabit, TextSpelling } from "../codecs/date-habit.js";
import { unitOf } from "../codecs/moment.js";
import { cellList } from "../values/cell-lists.js";

const mostChecked = sql`100000`;

/** Whether `cell` is a text that sorts among others of the spelling as its value does. */
function hasSpelling({ separator, digits, zone }: TextSpelling): Sql {
  if (!separator) return sql`cell glob '????-??-??'`;
  const start = `????-??-??${separator}??:??:??`;
  // A "Z" sorts after any digit, so it must stand at the same place in every row.
  if (zone === "Z")
    return sql`cell glob ${bind(`${start}${digits > 0 ? ".".padEnd(digits + 1, "?") : ""}Z`)}`;
  const fraction = sql`substr(cell, 20, length(cell) - ${bind(BigInt(19 + zone.length))})`;
  return sql`cell glob ${bind(`${start}*${zone}`)} and ltrim(${fraction}, '.0123456789') = ''`;
}

/**
 * Whether an indexed column keeps its dates in one spelling. For numbers, the two ends of the index prove
 * it. For text, so must the sample and a bounded part of the index.
 */
export function areDatesInOrder(
  database: Database,
  table: string,
  name: string,
  { spelling, reading }: DateHabit,
  sample: readonly Stored[],
): boolean {
  const [source, column] = [identifier(table), identifier(name)];
  const cells = ({ text, values }: Sql): Cell[] =>
    database
      .prepare<[readonly Cell[]], Cell>(spell(text, () => "?"))
      .pluck()
      .all(values);
  const ends = sql`select min(${column}) as cell from ${source} union all select max(${column}) from ${source}`;
  if (spelling.unit) {
    const isInUnit = (cell: Cell): boolean =>
      (typeof cell === "number" || typeof cell === "bigint") &&
      unitOf(Number(cell), reading) === spelling.unit;
    return (reading !== "auto" || spelling.unit === "julian") && cells(ends).every(isInUnit);
  }
  const latest = sql`select ${column} as cell from ${source} order by 1 desc limit ${mostChecked}`;
  return [
    sql`select atom as cell from ${cellList(sample.filter((cell) => typeof cell === "string"))}`,
    ends,
    latest,
  ].every(
    (rows) => cells(sql`select 1 from (${rows}) where not (${hasSpelling(spelling)}) limit 1`).length === 0,
  );
}
