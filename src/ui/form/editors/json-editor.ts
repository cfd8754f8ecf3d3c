import { currentText, readText, textArea, type Editor } from "./field.js";

/** Indents valid JSON by its tokens, so that every number and string keeps its spelling. */
function indent(json: string): string {
  let depth = 0;
  const newLine = (): string => `\n${"  ".repeat(depth)}`;
  return json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|\{\s*\}|\[\s*\]|[{}[\],:]|\s+/g, (token) => {
    if (token === "{" || token === "[") depth++;
    else if (token === "}" || token === "]") depth--;
    if ("{[,".includes(token)) return token + newLine();
    if ("}]".includes(token)) return newLine() + token;
    return token === ":" ? ": " : token.trim();
  });
}

export const jsonEditor: Editor = (field) =>
  textArea(field, {
    className: "code",
    text: indent(currentText(field)),
    // The API has one null, which is the database's.
    read: (text) => (text.trim() === "null" ? null : readText(field, text)),
  });
