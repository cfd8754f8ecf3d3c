/**
 * Whose lexical rules apply. Users' SQL is checked before the engine is known, so "either" accepts the
 * quoting of both.
 */
export type Syntax = "sqlite" | "postgres" | "either";

export interface Token {
  /** A word is a keyword, a bare name or a run of digits. A symbol is any other single character. */
  readonly kind: "word" | "quotedName" | "string" | "parameter" | "symbol" | "comment";
  /** As written. */
  readonly text: string;
  /** Without its quotes. */
  readonly name: string;
  /** For comparing with keywords and symbols: in lower case, and empty if the token is quoted. */
  readonly word: string;
  readonly start: number;
  /** For a quote or a comment that is never closed, the text that opened it. The token runs to the end. */
  readonly unclosed?: string;
}

const space = /[ \t\n\r\f\v]*/y;
const word = /[\w$\u0080-\uffff]+/y;
const dollarQuote = /\$(?:[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/y;
// `##` without a name is PostgreSQL's closest-point operator.
const parameter = /\$\d+|\?\d*|##[\p{L}\p{N}_]+(?:::\w+(?:::null\b)?)?/iuy;
const restOfLine = { sqlite: /[^\n]*/y, postgres: /[^\n\r]*/y, either: /[^\n]*/y };
const keywordsBeforeNames = new Set("select from join as by on where and or set into".split(" "));

/** Both engines fold only ASCII letters. */
export function foldName(name: string): string {
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** Every token, comments included. It accepts any text. */
export function* lex(text: string, syntax: Syntax): Generator<Token> {
  let previous: Token | undefined;
  let openSubscripts = 0;
  for (let start = matchAt(space, text, 0).length; start < text.length;) {
    const bracketQuotes =
      syntax === "sqlite" ||
      (syntax === "either" && openSubscripts === 0 && !takesSubscript(previous, start));
    const token = readToken(text, start, syntax, bracketQuotes);
    if (token.word === "[") openSubscripts++;
    else if (token.word === "]" && openSubscripts > 0) openSubscripts--;
    yield token;
    if (token.kind !== "comment") previous = token;
    start += token.text.length;
    start += matchAt(space, text, start).length;
  }
}

/** The tokens without the comments. */
export function tokenize(text: string, syntax: Syntax): Token[] {
  return [...lex(text, syntax)].filter(({ kind }) => kind !== "comment");
}

/** The first words of a statement, in lower case. The rest of the text is not read. */
export function leadingWords(text: string, syntax: Syntax, count: number): string[] {
  const words: string[] = [];
  for (const token of lex(text, syntax)) {
    if (token.kind === "comment" || (token.word === ";" && words.length === 0)) continue;
    if (words.push(token.word) === count) break;
  }
  return words;
}

/** The index of the parenthesis that closes the one at `open`. */
export function closingOf(tokens: readonly Token[], open: number): number {
  let depth = 0;
  for (let index = open; index < tokens.length; index++) {
    const word = tokens[index]?.word;
    if (word === "(") depth++;
    else if (word === ")" && --depth === 0) return index;
  }
  return tokens.length;
}

/** A bracket quotes a name in SQLite. In PostgreSQL it follows `array` or touches a value, and holds code. */
function takesSubscript(previous: Token | undefined, start: number): boolean {
  if (!previous || previous.word === "array") return previous !== undefined;
  if (previous.start + previous.text.length !== start) return false;
  if (previous.kind === "symbol") return previous.word === ")" || previous.word === "]";
  return previous.kind !== "string" && !keywordsBeforeNames.has(previous.word);
}

function readToken(text: string, start: number, syntax: Syntax, bracketQuotes: boolean): Token {
  const first = text.charAt(start);
  const pair = text.slice(start, start + 2);

  function enclosed(kind: Token["kind"], opener: string, closer: string, close: number): Token {
    const inner = text.slice(start + opener.length, close < 0 ? undefined : close);
    const name = closer.length === 1 ? inner.replaceAll(closer + closer, closer) : inner;
    if (close < 0) return { kind, text: text.slice(start), name, word: "", start, unclosed: opener };
    return { kind, text: text.slice(start, close + closer.length), name, word: "", start };
  }

  function plain(kind: Token["kind"], written: string): Token {
    return { kind, text: written, name: written, word: foldName(written), start };
  }

  if (pair === "--") return plain("comment", matchAt(restOfLine[syntax], text, start));
  if (pair === "/*") return enclosed("comment", pair, "*/", closeOfComment(text, start + 2, syntax));
  if (first === "'") return enclosed("string", first, first, closeOfQuote(text, start + 1, first));
  if (first === '"' || (first === "`" && syntax !== "postgres")) {
    return enclosed("quotedName", first, first, closeOfQuote(text, start + 1, first));
  }
  if (first === "[" && bracketQuotes) return enclosed("quotedName", first, "]", text.indexOf("]", start));
  if (syntax !== "sqlite") {
    if (pair === "E'" || pair === "e'") {
      return enclosed("string", pair, "'", closeOfQuote(text, start + 2, "'", "\\"));
    }
    const tag = matchAt(dollarQuote, text, start);
    if (tag) return enclosed("string", tag, tag, text.indexOf(tag, start + tag.length));
  }
  const mark = matchAt(parameter, text, start);
  if (mark) return plain("parameter", mark);
  const letters = matchAt(word, text, start);
  return letters ? plain("word", letters) : plain("symbol", first);
}

function matchAt(sticky: RegExp, text: string, index: number): string {
  sticky.lastIndex = index;
  return sticky.exec(text)?.[0] ?? "";
}

/** The index of the closing quote, or -1. A doubled quote stands for itself. */
function closeOfQuote(text: string, from: number, quote: string, escape?: string): number {
  for (let index = from; index < text.length; index++) {
    if (text[index] === escape) index++;
    else if (text[index] === quote && text[++index] !== quote) return index - 1;
  }
  return -1;
}

/** The index of the mark that closes a block comment, or -1. PostgreSQL nests comments and SQLite does not. */
function closeOfComment(text: string, from: number, syntax: Syntax): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = from;
  let depth = 1;
  for (let mark; syntax !== "sqlite" && (mark = marks.exec(text));) {
    depth += mark[0] === "/*" ? 1 : -1;
    if (depth === 0) return mark.index;
  }
  return syntax === "postgres" ? -1 : text.indexOf("*/", from);
}
