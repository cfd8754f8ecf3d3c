/** An editor and its options, as in `number:NB_DECIMALS=2;CURRENCY=€`. */
export interface Plugin {
  readonly name: string;
  readonly options: ReadonlyMap<string, string>;
}

export function parsePlugin(text: string): Plugin {
  const [name, list = ""] = splitAtFirst(text, ":");
  const options = new Map<string, string>();
  for (const piece of list.split(";")) {
    if (piece === "") break;
    const [key, value] = splitAtFirst(piece, "=");
    if (value !== undefined) options.set(decode(key.trim()), decode(value.trim()));
  }
  return { name: name.trim(), options };
}

function splitAtFirst(text: string, separator: string): [string, string?] {
  const index = text.indexOf(separator);
  return index < 0 ? [text] : [text.slice(0, index), text.slice(index + 1)];
}

/** A percent sign that starts no escape, as in `CURRENCY=%`, stands for itself. */
function decode(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}
