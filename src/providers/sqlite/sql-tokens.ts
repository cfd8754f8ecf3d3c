export interface Token {
  /** As written. */
  readonly text: string;
  /** Without quotes. */
  readonly name: string;
  /** In lower case; empty if quoted. */
  readonly word: string;
  readonly start: number;
}

const token =
  /(--[^\n]*|\/\*.*?(?:\*\/|$))|('(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\])|[\w$\u0080-\uffff]+|\S/gs;

/** SQLite folds only ASCII letters in names. */
export function foldName(name: string): string {
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** The words, quoted texts and signs of some SQL, without its comments. */
export function sqlTokens(source: string): Token[] {
  return [...source.matchAll(token)].flatMap(({ 0: text, 1: comment, 2: quoted, index: start }) => {
    if (comment) return [];
    if (!quoted) return { text, name: text, word: foldName(text), start };
    const quote = text.charAt(0);
    const inner = text.slice(1, -1);
    return { text, name: quote === "[" ? inner : inner.replaceAll(quote + quote, quote), word: "", start };
  });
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
