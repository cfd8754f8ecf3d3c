import type { ValueType } from "../../../values/value-type.js";
import { fault, type Fault } from "../file-error.js";
import type { ReadOptions, RowFile } from "../row-file.js";
import { familyOf, type Evidence, type Sighting } from "./evidence.js";

/** How one column spells its values. */
export type Convention = Pick<ReadOptions, "decimal" | "dateOrder" | "bytes">;

type Decision = { readonly convention: Convention } | { readonly doubt: Fault };

const decimalAdvice = "Name the decimal mark with --decimal point or --decimal comma.";
const orderAdvice = "Name the order with --date-order dmy or --date-order mdy.";

/**
 * Chooses a column's convention from the options, or else from all its values. `all` is the evidence of every
 * column.
 */
export function decide(file: RowFile, position: number, type: ValueType, all: readonly Evidence[]): Decision {
  const { decimal, dateOrder, bytes } = file.options;
  const evidence = all[position] ?? {};
  const doubt = (place: Sighting, message: string, option: string): Decision => ({
    doubt: fault(message, { ...place, column: file.columns[position]?.name, option }),
  });
  const family = familyOf(type);
  if (family === "bytes") return { convention: { bytes: bytes ?? (evidence.libgda && "libgda") } };
  if (family === "date" && !dateOrder) {
    const { dmy, mdy, doubtfulDate } = evidence;
    if (dmy && mdy)
      return doubt(
        mdy,
        `This has the month first, but ${cite(dmy)} has the day first. ${orderAdvice}`,
        "dateOrder",
      );
    if (!dmy && !mdy && doubtfulDate) {
      return doubt(
        doubtfulDate,
        `The dates are ambiguous: the day or the month may come first. ${orderAdvice}`,
        "dateOrder",
      );
    }
    return { convention: { dateOrder: mdy ? "mdy" : "dmy" } };
  }
  if (family === "number" && !decimal) {
    const { point, comma, doubtfulPoint, doubtfulComma } = evidence;
    if (point && comma) {
      return doubt(
        comma,
        `This needs a decimal comma, but ${cite(point)} needs a decimal point. ${decimalAdvice}`,
        "decimal",
      );
    }
    const doubtful = doubtfulComma ?? doubtfulPoint;
    if (point ?? comma ?? !doubtful) return { convention: { decimal: comma ? "comma" : "point" } };
    const likely = likelyMark(file, type, evidence, all);
    if (likely) return { convention: { decimal: likely } };
    return doubt(
      doubtful,
      `The numbers are ambiguous: the mark may set off decimals or thousands. ${decimalAdvice}`,
      "decimal",
    );
  }
  return { convention: { decimal, dateOrder } };
}

/**
 * Guesses the decimal mark of a column in which every mark has three digits after it. Files separated by
 * semicolons tend to use decimal commas.
 */
function likelyMark(
  { separator }: RowFile,
  { kind }: ValueType,
  { doubtfulPoint, doubtfulComma }: Evidence,
  all: readonly Evidence[],
): Convention["decimal"] {
  if (doubtfulPoint && doubtfulComma) return undefined;
  const shown = (["point", "comma"] as const).filter((mark) => all.some((evidence) => evidence[mark]));
  const [habit] = shown.length > 0 ? shown : [separator === ";" ? "comma" : "point"];
  if (shown.length > 1) return undefined;
  // A whole number has no decimals, so its mark sets off thousands, unless the file uses it for decimals.
  if (kind === "Int" || kind === "BigInt") {
    const needed = doubtfulPoint ? "comma" : "point";
    return habit === needed ? needed : undefined;
  }
  // Programs, Rowgate included, write 1.234 with a decimal point.
  return doubtfulPoint && habit === "point" ? "point" : undefined;
}

function cite({ value, line }: Sighting): string {
  return `${JSON.stringify(value.slice(0, 60))} on line ${line}`;
}
