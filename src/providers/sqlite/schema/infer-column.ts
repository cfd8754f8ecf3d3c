import { ValueError } from "../../../values/value-error.js";
import type { ScalarType } from "../../../values/value-type.js";
import type { Affinity } from "../values/affinity.js";
import { booleanWords } from "../codecs/boolean-codec.js";
import { codecFor } from "../codecs/codec-for.js";
import type { Stored } from "../codecs/codec.js";
import { dateHabitOf } from "../codecs/date-habit.js";
import { uuidSpellingOf } from "../codecs/uuid-codec.js";
import type { ColumnNotes } from "../values/native.js";
import { mostCommon } from "../codecs/most-common.js";
import { isLongText } from "./sample.js";

export interface Inference {
  readonly type: ScalarType;
  readonly notes: ColumnNotes;
  /** The share of the sample that the type cannot carry. */
  readonly strays: number;
}

const isBlob = (cell: Stored): boolean => cell instanceof Uint8Array && !isLongText(cell);
const isWide = (cell: Stored): boolean => typeof cell === "bigint" && BigInt.asIntN(32, cell) !== cell;
const wordPairs = new Map<Stored, (typeof booleanWords)[number]>(
  booleanWords.flatMap((pair) => pair.map((word) => [word, pair])),
);

function typeOfValues(cells: readonly Stored[]): ScalarType {
  if (cells.some(isBlob)) return { kind: "Blob" };
  if (cells.length === 0 || cells.some((cell) => typeof cell === "string" || isLongText(cell))) {
    return { kind: "String" };
  }
  return { kind: cells.every((cell) => typeof cell === "bigint") ? "Int" : "Float" };
}

function strayShare(type: ScalarType, notes: ColumnNotes, cells: readonly Stored[]): number {
  if (type.kind === "Blob" || cells.length === 0) return 0;
  const { decode } = codecFor(type, notes);
  const isStray = (cell: Stored): boolean => {
    if (isLongText(cell)) return type.kind !== "String" && type.kind !== "JSON";
    // Its bytes were not loaded, so it may be anything.
    if (isBlob(cell) && type.kind !== "UUID") return true;
    try {
      decode(cell);
      return false;
    } catch (error) {
      if (error instanceof ValueError) return true;
      throw error;
    }
  };
  return cells.filter(isStray).length / cells.length;
}

/** A column's type and the way it spells its values, from its declaration and the non-null cells of a sample. */
export function inferColumn(
  declared: ScalarType | undefined,
  affinity: Affinity,
  cells: readonly Stored[],
): Inference {
  const notes: ColumnNotes = {
    affinity,
    dates: dateHabitOf(cells),
    booleans: mostCommon(cells.map((cell) => (typeof cell === "string" ? wordPairs.get(cell) : undefined))),
    uuids: mostCommon(cells.map(uuidSpellingOf)),
    ...(cells.some(isBlob) && { hasBlobs: true }),
  };
  const as = (type: ScalarType): Inference => ({ type, notes, strays: strayShare(type, notes, cells) });
  const type = declared ?? typeOfValues(cells);
  if (type.kind === "Int" && cells.some(isWide)) return as({ kind: "BigInt" });
  const inference = as(type);
  if (type.kind !== "Date" || inference.strays <= 0.5) return inference;
  // Many programs keep times of day in a column that they declare as DATE.
  const withTimes = as({ kind: "DateTime" });
  return withTimes.strays <= 0.5 ? withTimes : inference;
}
