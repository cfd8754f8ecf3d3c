import { parseText } from "../../../values/codecs.js";
import { ValueError } from "../../../values/value-error.js";
import type { ScalarName } from "../../../values/value-type.js";
import type { Field } from "../row-file.js";
import { plainDate, plainTime } from "./date-spelling.js";
import { plainNumber } from "./number-spelling.js";

type Test = (text: string) => boolean;

function parses(kind: ScalarName, text: string | undefined): boolean {
  if (text === undefined) return false;
  try {
    parseText({ kind }, text);
    return true;
  } catch (error) {
    if (error instanceof ValueError) return false;
    throw error;
  }
}

/** Codes such as 007, telephone numbers and network addresses, which a number would change. */
const isCode: Test = (text) => /^(?:\+|-?0\d|\d+(?: \d+)+$|\d+(?:\.\d+){3}$)/.test(text);
const isNumber = (kind: ScalarName, shape: RegExp): Test => {
  const under = (text: string, mark: "point" | "comma"): boolean => {
    const plain = plainNumber(text, mark);
    return shape.test(plain ?? "") && parses(kind, plain);
  };
  return (text) => !isCode(text) && (under(text, "point") || under(text, "comma"));
};
const isDated =
  (kind: ScalarName): Test =>
  (text) =>
    /\d/.test(text) && (parses(kind, plainDate(text, "dmy")) || parses(kind, plainDate(text, "mdy")));
const isWhole = (kind: ScalarName): Test => {
  return (text) => /^-?\d+$/.test(text) && !isCode(text) && parses(kind, text);
};

/** The test for each type, narrowest type first. */
const tests = new Map<ScalarName, Test>([
  ["Boolean", (text) => /^(?:true|false|yes|no)$/i.test(text)],
  ["Int", isWhole("Int")],
  ["BigInt", isWhole("BigInt")],
  ["Numeric", isNumber("Numeric", /^[^e]+$/i)],
  // An exponent needs its sign or a point before it, or else 12E3 may be a part number.
  ["Float", isNumber("Float", /^-?[\d.]{1,18}(?:e[+-]\d+)?$|^-?\d\.\d{1,16}e\d+$/i)],
  ["Date", isDated("Date")],
  ["DateTime", isDated("DateTime")],
  ["Time", (text) => /^\d\d?:\d\d/.test(text) && parses("Time", plainTime(text))],
  ["UUID", (text) => text.length === 36 && parses("UUID", text)],
]);

/** JSON tells numbers and booleans from text itself. */
const unquotedKinds: readonly ScalarName[] = ["Boolean", "Int", "BigInt", "Numeric", "Float"];

/** Narrows a column's type, one value at a time, to the first that holds them all. */
export class TypeGuess {
  nullable = false;
  #kinds = [...tests];
  #hasText = false;
  #hasJson = false;

  constructor(private readonly isJson: boolean) {}

  get kind(): ScalarName {
    if (!this.#hasText && !this.#hasJson) return "String";
    return this.#kinds[0]?.[0] ?? (this.#hasJson ? "JSON" : "String");
  }

  /** Whether the column may still be of this kind. */
  allows(kind: ScalarName): boolean {
    return this.#kinds.some(([other]) => other === kind);
  }

  see(field: Field): void {
    if (!field) {
      this.nullable = true;
      return;
    }
    const isText = typeof field === "string";
    if (isText) this.#hasText = true;
    else this.#hasJson = true;
    const text = isText ? field : field.text;
    const holds = ([kind, test]: [ScalarName, Test]): boolean => {
      if (!this.isJson) return test(text);
      if (unquotedKinds.includes(kind) === isText) return false;
      return kind === "Float" ? parses(kind, text) : test(text);
    };
    // A whole number is also of each wider kind, which spares most tests.
    const [first] = this.#kinds;
    if (first && this.#kinds.length < tests.size && text.length < 16 && holds(first)) return;
    this.#kinds = this.#kinds.filter(holds);
  }
}
