import { Decimal } from "decimal.js";
import { bind, sql, type Sql } from "../../../sql/sql.js";
import { ValueError } from "../../../values/value-error.js";
import type { Value } from "../../../values/value-type.js";
import type { Comparison } from "../../dialect.js";
import { fitsInteger, type Affinity } from "../values/affinity.js";
import { operators, stray, type Codec, type Stored } from "./codec.js";
import { cellDecimal, realDecimal } from "./decimal.js";
import { byDecimalKey } from "./number-codec.js";

function padded(decimal: string, scale: number): string {
  if (scale === 0 || decimal.endsWith("N") || decimal.endsWith("y")) return decimal;
  const point = decimal.indexOf(".");
  return point < 0 ? `${decimal}.${"0".repeat(scale)}` : decimal.padEnd(point + 1 + scale, "0");
}

function encode(affinity: Affinity, decimal: string): Stored {
  // SQLite turns a NaN into NULL. As text, it sorts after every number.
  if (decimal === "NaN") return decimal;
  const whole = /^(-?\d{1,19})(?:\.0*)?$/.exec(decimal)?.[1];
  if (whole !== undefined && affinity !== "real" && fitsInteger(BigInt(whole))) return BigInt(whole);
  const real = Number(decimal);
  if (decimal.length <= 15 || new Decimal(realDecimal(real)).equals(decimal)) return real;
  throw new ValueError(
    "SQLite keeps 15 significant digits of a decimal, and would store a different number. " +
      'Round it, or declare the column as TEXT and set its type to "Numeric".',
  );
}

/** An upper bound on the distance between a real and the decimal that it is served as. */
const slack = (real: number): number => Math.min(Math.abs(real) * 2e-14 + 1e-320, Number.MAX_VALUE);

/**
 * Finds the two adjacent reals between which `isPast` becomes true. `isPast` gets each as the decimal that it
 * is served as.
 */
function boundary(near: number, isPast: (read: Decimal) => boolean): [number, number] {
  let [before, past] = [near - slack(near), near + slack(near)];
  for (;;) {
    const middle = (before + past) / 2;
    if (middle === before || middle === past) return [before, past];
    if (isPast(new Decimal(middle.toPrecision(15)))) past = middle;
    else before = middle;
  }
}

function within(reference: Sql, operands: readonly Value[]): Sql {
  const reals = operands.map(Number);
  const low = reals.reduce((least, real) => Math.min(least, real - slack(real)), Infinity);
  const high = reals.reduce((most, real) => Math.max(most, real + slack(real)), -Infinity);
  if (!Number.isFinite(high - low)) return sql`1`;
  return sql`${reference} between ${bind(low)} and ${bind(high)}`;
}

/** Compares with the range of reals that are served as the operand, so that an index can be used. */
function compare(reference: Sql, comparison: Comparison, operand: Value): Sql {
  const decimal = operand as string;
  const real = Number(decimal);
  // From here on, stored integers have digits that stored reals lack.
  if (!(Math.abs(real) < 1e14)) {
    const exact = byDecimalKey.compare(reference, comparison, operand);
    return comparison === "=" ? sql`(${within(reference, [operand])} and ${exact})` : exact;
  }
  const least = (): Sql => bind(boundary(real, (read) => read.greaterThanOrEqualTo(decimal))[1]);
  const most = (): Sql => bind(boundary(real, (read) => read.greaterThan(decimal))[0]);
  if (comparison === "=") return sql`(${reference} between ${least()} and ${most()})`;
  if (comparison === "<>") return sql`(${reference} not between ${least()} and ${most()})`;
  return sql`${reference} ${operators[comparison]} ${comparison === "<" || comparison === ">=" ? least() : most()}`;
}

export function numericCodec(scale: number, affinity: Affinity): Codec {
  const decode = (cell: Stored): string => {
    const decimal = cellDecimal(cell);
    if (decimal === undefined) throw stray(cell, "a number");
    return padded(decimal, scale);
  };
  if (affinity === "text") return { decode, encode: (value) => value as string, ...byDecimalKey };
  return {
    decode,
    encode: (value) => encode(affinity, value as string),
    compare,
    oneOf: (reference, operands) =>
      sql`(${within(reference, operands)} and ${byDecimalKey.oneOf(reference, operands)})`,
  };
}
