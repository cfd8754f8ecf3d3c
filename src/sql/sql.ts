/** What a driver binds or returns. PostgreSQL gives text only; SQLite gives its four storage classes. */
export type Cell = string | number | bigint | Uint8Array | null;

/** Stands for a bound value in a fragment's text. Neither engine allows it in a name or in SQL. */
export const placeholder = "\0";

/** SQL in which every value is bound and every name is quoted. Made by the functions of this file. */
class Sql {
  // A private member makes the type nominal, so that no plain object passes for a fragment.
  declare private readonly nominal: never;

  constructor(
    readonly text: string,
    readonly values: readonly Cell[],
    /** Present if it runs SQL into which no deadline check can be written. It names the views among that. */
    readonly opaque?: readonly string[],
  ) {}
}

export type { Sql };

const noValues: readonly Cell[] = [];

/** Joins fragments. It takes no bare strings: wrap each in `bind` or `identifier`. */
export function sql(strings: TemplateStringsArray, ...fragments: readonly Sql[]): Sql {
  let text = strings[0] ?? "";
  let values = noValues;
  let index = 0;
  let views: Sql["opaque"];
  for (const fragment of fragments) {
    if (fragment.opaque) views = [...(views ?? []), ...fragment.opaque];
    text += fragment.text + (strings[++index] ?? "");
    if (fragment.values.length > 0) {
      values = values === noValues ? fragment.values : values.concat(fragment.values);
    }
  }
  return new Sql(text, values, views);
}

export const empty: Sql = new Sql("", noValues);

export function bind(value: Cell): Sql {
  return new Sql(placeholder, [value]);
}

/** A quoted name; several parts are joined with dots. */
export function identifier(...parts: readonly string[]): Sql {
  return trusted(parts.map((part) => `"${part.replaceAll('"', '""')}"`).join("."));
}

/** Text that comes from this program, the database's catalog or the operator, and never from a client. */
export function trusted(text: string): Sql {
  if (text.includes(placeholder)) throw new TypeError("SQL cannot hold a NUL character");
  return new Sql(text, noValues);
}

export function join(fragments: readonly Sql[], separator: Sql = sql`, `): Sql {
  let text = "";
  const values: Cell[] = [];
  let views: Sql["opaque"];
  for (const [index, fragment] of fragments.entries()) {
    if (fragment.opaque) views = [...(views ?? []), ...fragment.opaque];
    text += index === 0 ? fragment.text : separator.text + fragment.text;
    for (const value of fragment.values) values.push(value);
  }
  return new Sql(text, values, views);
}

/** Marks a fragment, and so every statement that holds it, as running SQL that Rowgate did not write. */
export function opaque({ text, values }: Sql, view?: string): Sql {
  return new Sql(text, values, view === undefined ? [] : [view]);
}

/** The statement's text with each placeholder spelt as an engine wants it; positions start at 1. */
export function spell(text: string, spellPlaceholder: (position: number) => string): string {
  let position = 0;
  return text.replaceAll(placeholder, () => spellPlaceholder(++position));
}
