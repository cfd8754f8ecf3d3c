import { fileError, type FileError } from "../file-error.js";

/** In characters. It bounds what a quote that is never closed can cost. */
export const maxRowLength = 2 ** 28;

export interface Scanner<Row> {
  /** The line on which the next row starts. */
  readonly line: number;
  /** Adds the whole rows at the start of `text` to `rows`, and gives how many characters they took. */
  scan(text: string, isLast: boolean, rows: Row[]): number;
}

export async function* scanText<Row>(
  chunks: AsyncIterable<string> | Iterable<string>,
  scanner: Scanner<Row>,
): AsyncIterable<Row[]> {
  let pending: string[] = [];
  let [length, wanted] = [0, 0];
  for await (const chunk of chunks) {
    pending.push(chunk);
    if ((length += chunk.length) < wanted) continue;
    const rows: Row[] = [];
    const text = pending.join("");
    const rest = text.slice(scanner.scan(text, false, rows));
    if (rest.length > maxRowLength) throw rowTooLong(scanner.line);
    // An unfinished row is tried again only at twice the length, so that a long one takes linear time.
    [pending, length, wanted] = [[rest], rest.length, Math.min(2 * rest.length, maxRowLength + 1)];
    if (rows.length > 0) yield rows;
  }
  const rows: Row[] = [];
  scanner.scan(pending.join(""), true, rows);
  if (rows.length > 0) yield rows;
}

export function rowTooLong(line: number): FileError {
  const message = `The row is longer than ${maxRowLength} characters. Look for a quote or a tag that is never closed.`;
  return fileError(message, { line, code: "LIMIT_EXCEEDED" });
}
