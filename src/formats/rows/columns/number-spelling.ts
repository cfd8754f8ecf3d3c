type DecimalMark = "point" | "comma";

/** With that decimal mark, a number whose thousands are marked by the other, by spaces or by apostrophes. */
const patterns: Readonly<Record<DecimalMark, RegExp>> = {
  point:
    /^[+-]?(?:\d*|[1-9]\d{0,2}([,'’\s])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?(?:e[+-]?\d+)?$/i,
  comma: /^[+-]?(?:\d*|[1-9]\d{0,2}([.'’\s])\d{3}(?:\1\d{3})*)(?:,\d+)?(?:e[+-]?\d+)?$/i,
};

/** Puts a plain minus in front, for the typographic one, one that trails, and an accountant's brackets. */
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
