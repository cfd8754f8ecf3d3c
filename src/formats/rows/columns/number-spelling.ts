type DecimalMark = "point" | "comma";

/** For each decimal mark, matches a number whose thousands are separated by the other mark, spaces or apostrophes. */
const patterns: Readonly<Record<DecimalMark, RegExp>> = {
  point:
    /^[+-]?(?:\d*|[1-9]\d{0,2}([,'’\s])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?(?:e[+-]?\d+)?$/i,
  comma: /^[+-]?(?:\d*|[1-9]\d{0,2}([.'’\s])\d{3}(?:\1\d{3})*)(?:,\d+)?(?:e[+-]?\d+)?$/i,
};

/** Rewrites a typographic minus, a trailing minus or an accountant's brackets as a leading "-". */
function withPlainSign(text: string): string {
  return text
    .trim()
    .replace("−", "-")
    .replace(/^\(([\d.,].*)\)$|^([\d.,].*)-$/, "-$1$2");
}

/** The number with a decimal point and no thousands marks, or undefined if it is none under this mark. */
export function plainNumber(text: string, mark: DecimalMark): string | undefined {
  const signed = withPlainSign(text);
  if (!patterns[mark].test(signed) || !/^[+-]?[.,]?\d/.test(signed)) return undefined;
  return mark === "point" ? signed.replace(/[,'’\s]/g, "") : signed.replace(/[.'’\s]/g, "").replace(",", ".");
}
