import type { FileRow, ReadOptions } from "../row-file.js";
import { countLines } from "../text/count-lines.js";
import type { Scanner } from "../text/scan-text.js";
import { unescapeFormula } from "./formula.js";

/** Stands for NULL where an empty field would make the row look blank. */
export const explicitNull = "\\N";

export interface CsvRow extends FileRow {
  readonly fields: (string | null)[];
}

const [tab, lineFeed, carriageReturn, space, apostrophe] = [9, 10, 13, 32, 39];

/**
 * Splits CSV into rows, and passes over blank ones. NULL depends on whether a field was quoted, which
 * csv-parse tells only through a callback that makes it many times slower.
 */
export class CsvScanner implements Scanner<CsvRow> {
  line = 1;
  readonly #separator: number;
  readonly #quote: string;

  constructor(
    separator: string,
    private readonly options: ReadOptions,
  ) {
    this.#separator = separator.charCodeAt(0);
    this.#quote = options.quote ?? '"';
  }

  scan(text: string, isLast: boolean, rows: CsvRow[]): number {
    let start = 0;
    while (start < text.length) {
      const end = this.#scanRow(text, start, isLast, rows);
      if (end < 0) break;
      start = end;
    }
    return start;
  }

  /** Gives where the next row starts, or -1 if this one may go on in the next chunk. */
  #scanRow(text: string, start: number, isLast: boolean, rows: CsvRow[]): number {
    const { length } = text;
    const { keepSpaces = false, raw = false, null: nullWord } = this.options;
    const separator = this.#separator;
    const quote = this.#quote === "" ? -1 : this.#quote.charCodeAt(0);
    const fields: (string | null)[] = [];
    let [at, lines, isBlank] = [start, 1, true];
    let fault: string | undefined;
    for (;;) {
      const fieldStart = at;
      while (at < length && this.#isPadding(text.charCodeAt(at))) at++;
      let field: string | null = null;
      if (at < length && text.charCodeAt(at) === quote) {
        const close = this.#closingQuote(text, at + 1);
        if (close < 0) {
          if (!isLast) return -1;
          fault = "A quote is never closed. Close it, or give --quote '' if quotes are plain text.";
          rows.push({ line: this.line + lines - 1, fields, fault });
          return length;
        }
        field = text.slice(at + 1, close);
        lines += countLines(field);
        if (field.includes(this.#quote)) field = field.split(this.#quote + this.#quote).join(this.#quote);
        at = close + 1;
        while (at < length && this.#isPadding(text.charCodeAt(at))) at++;
        isBlank = false;
      }
      const plainStart = at;
      let code = 0;
      for (; at < length; at++) {
        code = text.charCodeAt(at);
        if (code === separator || code === lineFeed || code === carriageReturn) break;
      }
      if (!isLast && (at === length || (code === carriageReturn && at + 1 === length))) return -1;
      if (field === null) {
        let end = at;
        if (end > plainStart) isBlank = false;
        if (!keepSpaces) while (end > plainStart && this.#isPadding(text.charCodeAt(end - 1))) end--;
        field = text.slice(keepSpaces ? fieldStart : plainStart, end);
        if (nullWord === undefined && (field === "" || field === explicitNull)) field = null;
      } else if (at > plainStart) {
        fault ??= `Text follows the closing quote of field ${fields.length + 1}. Inside quotes, write a quote twice.`;
      }
      if (field === nullWord) field = null;
      else if (field && !raw && field.charCodeAt(0) === apostrophe) field = unescapeFormula(field);
      fields.push(field);
      if (at++ === length || code !== separator) {
        if (!isBlank) rows.push({ line: this.line, fields, fault });
        this.line += lines;
        return code === carriageReturn && text.charCodeAt(at) === lineFeed ? at + 1 : Math.min(at, length);
      }
    }
  }

  #isPadding(code: number): boolean {
    return (code === space || code === tab) && code !== this.#separator;
  }

  #closingQuote(text: string, from: number): number {
    let at = text.indexOf(this.#quote, from);
    while (at >= 0 && text[at + 1] === this.#quote) at = text.indexOf(this.#quote, at + 2);
    return at;
  }
}
