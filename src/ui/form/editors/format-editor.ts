import { ValueError } from "../../../values/value-error.js";
import { currentText, textInput, type Editor } from "./field.js";
import { stringEditor } from "./text-editors.js";

const classes: Readonly<Record<string, RegExp>> = {
  "0": /\d/,
  "9": /[1-9]/,
  "@": /\p{L}/u,
  "^": /\p{L}/u,
  "#": /[\p{L}\p{N}]/u,
  "*": /./u,
};

interface Place {
  readonly symbol: string;
  /** Absent where the format has a fixed character. */
  readonly takes: RegExp | undefined;
  readonly isStored: boolean;
}

function placesOf(format: string, mask: string): Place[] {
  return Array.from(format, (symbol, index) => ({
    symbol,
    takes: mask[index] === " " ? undefined : classes[symbol],
    isStored: mask[index] !== "-",
  }));
}

/** Lays text into the places, adding the fixed characters. Undefined if it does not fit. */
function fill(places: readonly Place[], text: string): string[] | undefined {
  const rest = Array.from(text);
  const filled: string[] = [];
  for (const { symbol, takes } of places) {
    const [next] = rest;
    if (next === undefined && takes) break;
    if (takes && !takes.test(next ?? "")) return undefined;
    if (takes || next === symbol) rest.shift();
    filled.push(!takes ? symbol : symbol === "^" ? (next ?? "").toUpperCase() : (next ?? ""));
  }
  return rest.length === 0 ? filled : undefined;
}

/** libgda's `format` plugin: FORMAT gives each place a class of characters, and MASK says which places are stored. */
export const formatEditor: Editor = (field) => {
  const format = field.options.get("FORMAT");
  if (!format) return stringEditor(field);
  const places = placesOf(format, field.options.get("MASK") ?? "");
  const stored = currentText(field);
  return textInput(field, {
    className: "code",
    example: format,
    text: stored && (fill(places, stored)?.join("") ?? stored),
    read: (text) => {
      if (text === "") return null;
      const filled = fill(places, text);
      if (filled?.length !== places.length) throw new ValueError(`Expected text of the form ${format}.`);
      return filled.filter((_, index) => places[index]?.isStored).join("");
    },
  });
};
