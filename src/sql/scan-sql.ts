/** A stretch of SQL. Only in `code` does a mark or a semicolon mean anything. */
interface SqlPiece {
  readonly kind: "code" | "quoted" | "comment";
  readonly text: string;
}

const word = String.raw`[A-Za-z_\u0080-\uffff][\w$\u0080-\uffff]*`;
const dollarTag = String.raw`\$(?:[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$`;

// Whole words are taken too, so that neither the end of `date'…'` nor the middle of `a$b$` opens anything.
const tokenPattern = `[Ee]'|(?<word>${word})|${dollarTag}|--|/\\*|['"\`[\\]]`;

const closings = new Map([
  ["'", /[^']*(?:''[^']*)*'/y],
  ["e'", /[^'\\]*(?:(?:''|\\[^])[^'\\]*)*'/y],
  ['"', /[^"]*(?:""[^"]*)*"/y],
  ["`", /[^`]*(?:``[^`]*)*`/y],
  ["--", /[^\n]*/y],
]);

function endOfComment(text: string, from: number): number | undefined {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = from;
  let depth = 1;
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    depth += mark[0] === "/*" ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  // PostgreSQL nests comments and SQLite does not, so one that does not balance ends at its first close.
  return endOfText(text, "*/", from);
}

function endOfText(text: string, closing: string, from: number): number | undefined {
  const index = text.indexOf(closing, from);
  return index < 0 ? undefined : index + closing.length;
}

function endOf(text: string, opener: string, from: number): number | undefined {
  if (opener === "/*") return endOfComment(text, from);
  const closing = closings.get(opener.toLowerCase());
  if (!closing) return endOfText(text, opener === "[" ? "]" : opener, from);
  closing.lastIndex = from;
  return closing.test(text) ? closing.lastIndex : undefined;
}

/** A bracket quotes a name in SQLite. In PostgreSQL it follows `array` or a value, and holds code. */
function opensSubscript(before: string, insideSubscript: boolean): boolean {
  if (/\barray\s*$/i.test(before) || insideSubscript) return true;
  return (
    /[\w\u0080-\uffff)\]"]$/.test(before) &&
    !/\b(?:select|from|join|as|by|on|where|and|or|set|into)$/i.test(before)
  );
}

/** Splits SQL of either engine into code, quoted text and comments. `fail` makes the error for text left open. */
export function scanSql(text: string, fail: (problem: string) => Error): SqlPiece[] {
  if (text.includes("\0")) throw fail("The SQL holds a NUL character.");
  const pieces: SqlPiece[] = [];
  const tokens = new RegExp(tokenPattern, "g");
  let codeStart = 0;
  let subscripts = 0;
  for (let token = tokens.exec(text); token; token = tokens.exec(text)) {
    const { 0: opener, index } = token;
    if (token.groups?.word !== undefined) continue;
    if (opener === "]") {
      subscripts = Math.max(0, subscripts - 1);
      continue;
    }
    if (opener === "[" && opensSubscript(text.slice(Math.max(0, index - 64), index), subscripts > 0)) {
      subscripts++;
      continue;
    }
    const end = endOf(text, opener, tokens.lastIndex);
    if (end === undefined)
      throw fail(`The ${opener} at character ${String(index + 1)} of the SQL is never closed.`);
    pieces.push(
      { kind: "code", text: text.slice(codeStart, index) },
      { kind: opener === "--" || opener === "/*" ? "comment" : "quoted", text: text.slice(index, end) },
    );
    codeStart = tokens.lastIndex = end;
  }
  return [...pieces, { kind: "code", text: text.slice(codeStart) }];
}
