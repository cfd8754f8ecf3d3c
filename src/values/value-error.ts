import { RowgateError } from "../errors/rowgate-error.js";
import { RawJson } from "./raw-json.js";

/** A value that is not of its type, or that its column would alter. */
export class ValueError extends RowgateError {
  override readonly name: string = "ValueError";

  constructor(message: string) {
    super("BAD_INPUT", message);
  }
}

/** The refusal of `given`, where `form` was expected. `advice` is a sentence. */
export function expected(form: string, given: unknown, advice?: string): ValueError {
  return new ValueError(`Expected ${form}, but got ${show(given)}.${advice ? ` ${advice}` : ""}`);
}

function show(given: unknown): string {
  if (typeof given === "string") return JSON.stringify(shorten(given));
  if (given instanceof RawJson) return shorten(given.text);
  if (Array.isArray(given)) return "a list";
  if (given instanceof Date) return "a Date object";
  if (typeof given === "function") return "a function";
  return typeof given === "object" && given !== null ? "an object" : shorten(String(given));
}

function shorten(text: string): string {
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}
