import { lex, type Token } from "./lexer.js";

/**
 * A user's statement as pieces of text, with the parameters that `isWanted` accepts between them. Comments
 * become spaces and a final semicolon is dropped, so that the statement can stand inside another.
 */
export function splitStatement(
  text: string,
  isWanted: (parameter: string) => boolean,
  fail: (problem: string) => Error,
): (string | Token)[] {
  if (text.includes("\0")) throw fail("The SQL holds a NUL character.");
  const parts: (string | Token)[] = [];
  let pending = "";
  let position = 0;
  let ended = false;
  for (const token of lex(text, "either")) {
    if (token.unclosed) {
      throw fail(`The ${token.unclosed} at character ${String(token.start + 1)} of the SQL is never closed.`);
    }
    pending += text.slice(position, token.start);
    position = token.start + token.text.length;
    if (token.kind === "comment") pending += " ";
    else if (token.word === ";") ended = true;
    else if (ended) throw fail("The SQL holds more than one statement. Give one at a time.");
    else if (token.kind === "parameter" && isWanted(token.text)) {
      parts.push(pending, token);
      pending = "";
    } else pending += token.text;
  }
  if (parts.length === 0 && pending.trim() === "") throw fail("The SQL is empty.");
  return [...parts, pending.trimEnd()];
}
