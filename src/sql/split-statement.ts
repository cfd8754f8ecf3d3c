import { scanSql } from "./scan-sql.js";

/**
 * One statement as text with the matches of `marks`, a global pattern, between its parts. Comments
 * become spaces and a final semicolon is dropped, so the statement can stand inside another.
 */
export function splitStatement(
  text: string,
  marks: RegExp,
  fail: (problem: string) => Error,
): (string | RegExpExecArray)[] {
  const parts: (string | RegExpExecArray)[] = [];
  let pending = "";
  let ended = false;
  for (const piece of scanSql(text, fail)) {
    const semicolon = piece.kind === "code" ? piece.text.indexOf(";") : -1;
    const cut = ended ? 0 : semicolon < 0 ? piece.text.length : semicolon;
    if (piece.kind !== "comment" && /[^\s;]/.test(piece.text.slice(cut))) {
      throw fail("The SQL holds more than one statement. Give one at a time.");
    }
    ended ||= semicolon >= 0;
    const body = piece.kind === "comment" ? " " : piece.text.slice(0, cut);
    let position = 0;
    for (const match of piece.kind === "code" ? body.matchAll(marks) : []) {
      parts.push(pending + body.slice(position, match.index), match);
      pending = "";
      position = match.index + match[0].length;
    }
    pending += body.slice(position);
  }
  if (parts.length === 0 && pending.trim() === "") throw fail("The SQL is empty.");
  return [...parts, pending.trimEnd()];
}
