/** Set while `stringifyExactJson` runs. Node 20 has no `JSON.rawJSON`, so a mark holds each text's place. */
let writing: { readonly mark: string; readonly texts: string[] } | undefined;

/** A piece of JSON that `stringifyExactJson` writes unchanged. */
export abstract class RawJson {
  constructor(readonly text: string) {}

  /** What plain `JSON.stringify` sees: the parsed text, in which long numbers are rounded. */
  toJSON(): unknown {
    if (writing === undefined) return JSON.parse(this.text);
    writing.texts.push(this.text);
    return writing.mark;
  }

  toString(): string {
    return this.text;
  }
}

const newMark = (): string => `raw-json-${Math.random().toString(36).slice(2)}`;
let mark = newMark();

/** `JSON.stringify`, except that each `ExactNumber` and `JsonText` is written as its text. */
export function stringifyExactJson(
  value: unknown,
  replacer?: (key: string, value: unknown) => unknown,
): string {
  const outer = writing;
  const own = { mark, texts: [] as string[] };
  let json: string;
  writing = own;
  try {
    json = JSON.stringify(value, replacer);
  } finally {
    writing = outer;
  }
  if (own.texts.length === 0) return json;

  const pieces = json.split(`"${own.mark}"`);
  if (pieces.length > own.texts.length + 1) {
    // The data happens to contain the mark, so try again with a new one.
    mark = newMark();
    return stringifyExactJson(value, replacer);
  }
  return pieces.map((piece, index) => piece + (own.texts[index] ?? "")).join("");
}
