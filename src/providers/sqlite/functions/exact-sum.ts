import type { Cell } from "../../../sql/sql.js";
import { cellDecimal } from "../codecs/decimal.js";

/** A sum of cells as they are read. SQLite's own overflows, rounds, and counts text as zero. */
export class ExactSum {
  #count = 0;
  #integers = 0n;
  /** Most reals are amounts of a few decimals, which add up quickly as whole ten-thousandths. */
  #amounts = 0;
  #units = 0n;
  #scale = 0;
  /** The sum of the infinities and NaNs. */
  #unbounded = 0;
  #hasStray = false;

  add(cell: Cell, integersOnly: boolean): void {
    if (cell === null) return;
    this.#count++;
    if (typeof cell === "bigint") {
      this.#integers += cell;
      return;
    }
    if (
      typeof cell === "number" &&
      !integersOnly &&
      Math.abs(cell) < 1e10 &&
      Math.abs(this.#amounts) < 8e15
    ) {
      const amount = Math.round(cell * 1e4);
      if (amount / 1e4 === cell) {
        this.#amounts += amount;
        return;
      }
    }
    const decimal = cellDecimal(cell);
    if (decimal === undefined || (integersOnly && !/^-?\d+$/.test(decimal))) this.#hasStray = true;
    else if (/\d/.test(decimal)) this.#addDecimal(decimal);
    else this.#unbounded += Number(decimal);
  }

  /** A decimal text; NULL for no rows; an empty blob if a cell was no number. Call it once. */
  finish(): Cell {
    if (this.#count === 0) return null;
    if (this.#hasStray) return new Uint8Array();
    if (this.#unbounded !== 0) return String(this.#unbounded);
    this.#addUnits(this.#integers, 0);
    this.#addUnits(BigInt(this.#amounts), 4);
    const isNegative = this.#units < 0n;
    const digits = String(isNegative ? -this.#units : this.#units).padStart(this.#scale + 1, "0");
    const fraction = `.${digits.slice(-this.#scale)}`.replace(/\.?0*$/, "");
    return `${isNegative ? "-" : ""}${digits.slice(0, -this.#scale)}${fraction}`;
  }

  #addDecimal(decimal: string): void {
    const [whole = "", fraction = ""] = decimal.split(".");
    this.#addUnits(BigInt(whole + fraction), fraction.length);
  }

  #addUnits(units: bigint, scale: number): void {
    if (scale > this.#scale) {
      this.#units *= 10n ** BigInt(scale - this.#scale);
      this.#scale = scale;
    }
    this.#units += units * 10n ** BigInt(this.#scale - scale);
  }
}
