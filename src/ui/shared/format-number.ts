const localSeparator = new Intl.NumberFormat().formatToParts(1e6).find(({ type }) => type === "group")?.value;

/** The decimal mark is always a point, so a locale that groups with points gets a thin space. */
const separator = localSeparator === undefined || localSeparator === "." ? "\u202f" : localSeparator;

/** Applies the options NB_DECIMALS and THOUSAND_SEP to a number's text. It pads, and never rounds. */
export function formatNumber(text: string, options: ReadonlyMap<string, string>): string {
  const [, whole, fraction = ""] = /^(-?\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  if (whole === undefined) return text;
  const decimals = fraction.padEnd(Math.min(Number(options.get("NB_DECIMALS")) || 0, 100), "0");
  const isGrouped = /^(?!f)/i.test(options.get("THOUSAND_SEP") ?? "false");
  return (isGrouped ? whole.replace(/\B(?=(?:\d{3})+$)/g, separator) : whole) + (decimals && `.${decimals}`);
}

/** A comma before fewer than three digits may be meant as a decimal mark, so it stays, to be refused. */
export function withoutGrouping(text: string, options: ReadonlyMap<string, string>): string {
  return options.has("THOUSAND_SEP")
    ? text.replace(new RegExp(`(?<=\\d)[\\s${separator}](?=\\d{3})`, "g"), "")
    : text;
}
