import type { ScalarName, ScalarType } from "../../../values/value-type.js";
import { columnType } from "./column-type.js";
import { closingOf, tokenize } from "../../../sql/lexer.js";

const results: readonly (readonly [RegExp, ScalarName])[] = [
  [/^(?:count|length|octet_length|instr|row_number|rank|dense_rank)$/, "Int"],
  [/^(?:sum|total|avg|round|julianday)$/, "Float"],
];

/**
 * Guesses the type of `call(…) as name` or `cast(… as type) as name` in a query, for a column with no sampled
 * values.
 */
export function expressionType(query: string, name: string): ScalarType | undefined {
  const tokens = tokenize(query, "sqlite");
  for (const [index, { word }] of tokens.entries()) {
    const startsItem = ["select", "distinct", ","].includes(tokens[index - 1]?.word ?? "");
    if (!startsItem || tokens[index + 1]?.word !== "(") continue;
    const close = closingOf(tokens, index + 1);
    if (tokens[tokens[close + 1]?.word === "as" ? close + 2 : close + 1]?.name !== name) continue;
    if (word === "cast") {
      const as = tokens.slice(0, close).findLastIndex((token) => token.word === "as");
      return columnType(query.slice(tokens[as + 1]?.start, tokens[close]?.start));
    }
    const kind = results.find(([pattern]) => pattern.test(word))?.[1];
    return kind && { kind };
  }
  return undefined;
}
