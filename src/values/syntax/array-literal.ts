/** Only ASCII white space is padding: PostgreSQL leaves a no-break space bare. */
const isPadding = (character: string): boolean => character !== "" && " \t\n\r\v\f".includes(character);

/** The items of PostgreSQL's `{a,"b c",NULL}`; undefined for anything else, such as a second dimension. */
export function splitArrayLiteral(text: string, delimiter = ","): (string | null)[] | undefined {
  if (!text.startsWith("{") || !text.endsWith("}")) return undefined;
  const last = text.length - 1;
  const endsBareItem = `"{}\\${delimiter}`;
  let index = 1;
  const skipPadding = (): void => {
    while (isPadding(text.charAt(index))) index++;
  };

  const items: (string | null)[] = [];
  skipPadding();
  if (index === last) return items;
  do {
    skipPadding();
    const start = index;
    if (text[start] === '"') {
      for (index++; index < last && text[index] !== '"'; index++) if (text[index] === "\\") index++;
      items.push(text.slice(start + 1, index++).replace(/\\(.)/gs, "$1"));
      skipPadding();
    } else {
      while (!endsBareItem.includes(text.charAt(index))) index++;
      let end = index;
      while (end > start && isPadding(text.charAt(end - 1))) end--;
      if (end === start) return undefined;
      const bare = text.slice(start, end);
      items.push(/^null$/i.test(bare) ? null : bare);
    }
    if (index === last) return items;
  } while (text[index++] === delimiter);
  return undefined;
}
