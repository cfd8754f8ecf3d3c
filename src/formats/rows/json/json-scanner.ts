import { fileError, type FileError } from "../file-error.js";
import { countLines } from "../text/count-lines.js";
import type { Scanner } from "../text/scan-text.js";
import { endOfValue, skipSpace } from "./split-json.js";

/** The text of one object, not yet checked. */
export interface JsonRow {
  readonly line: number;
  readonly text: string;
}

/** For each state, where each character leads. An opening brace stands for a whole row. */
const grammar = {
  start: { "[": "opened", "{": "lines" },
  lines: { "{": "lines" },
  opened: { "{": "afterRow", "]": "closed" },
  afterRow: { ",": "opened", "]": "closed" },
  closed: {},
} as const;

type State = keyof typeof grammar;

const expectations: Readonly<Record<State, string>> = {
  start: "a list of objects, or one object a line",
  lines: "an object",
  opened: "an object",
  afterRow: 'a comma or "]"',
  closed: "nothing after the list",
};

/** Finds the rows of a list of objects, or of objects that follow one another. */
export class JsonScanner implements Scanner<JsonRow> {
  line = 1;
  #state: State = "start";

  scan(text: string, isLast: boolean, rows: JsonRow[]): number {
    let done = 0;
    for (let at = skipSpace(text, 0); at < text.length; at = skipSpace(text, done)) {
      if (at > done) this.line += countLines(text.slice(done, at));
      done = at;
      const character = text.charAt(at);
      const next = (grammar[this.#state] as Partial<Record<string, State>>)[character];
      if (!next) {
        const [value] = text.slice(at, at + 40).split(/[\r\n]/, 1);
        throw fileError(`The JSON is malformed: expected ${expectations[this.#state]}.`, {
          line: this.line,
          value,
        });
      }
      const end = character === "{" ? endOfValue(text, at) : at + 1;
      if (end < 0) {
        if (isLast) throw this.#cutShort("row");
        break;
      }
      if (character === "{") {
        const row = { line: this.line, text: text.slice(at, end) };
        rows.push(row);
        this.line += countLines(row.text);
      }
      [done, this.#state] = [end, next];
    }
    if (isLast && (this.#state === "opened" || this.#state === "afterRow")) throw this.#cutShort("list");
    return done;
  }

  #cutShort(part: string): FileError {
    return fileError(`The JSON is malformed: the ${part} is never closed. The file may be cut short.`, {
      line: this.line,
    });
  }
}
