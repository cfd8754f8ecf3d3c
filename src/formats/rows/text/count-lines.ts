/**
 * Counts the LF, CR and CRLF line ends in `text`. `before` is the preceding character, since a chunk may split
 * a CRLF.
 */
export function countLines(text: string, before = ""): number {
  let count = before === "\r" && text.startsWith("\n") ? -1 : 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  for (let at = text.indexOf("\r"); at >= 0; at = text.indexOf("\r", at + 1))
    if (text[at + 1] !== "\n") count++;
  return count;
}
