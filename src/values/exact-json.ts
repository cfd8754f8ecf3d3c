import { RawJson } from "./raw-json.js";
import { endOfString } from "./syntax/json-string.js";

export { stringifyExactJson } from "./raw-json.js";

/** A JSON number whose digits a JavaScript number would change, such as 1.50 or 9007199254740993. */
export class ExactNumber extends RawJson {
  // Exists only for the compiler, which would otherwise take a `JsonText` for an `ExactNumber`.
  declare private readonly brand: "ExactNumber";
}

/** Finds every number that might be written back differently, and now and then a look-alike in a string. */
const suspect = /(?:^|[:,[])\s*(?:-0(?![.\d])|-?(?:[\d.]{16}|0\.0{6}|\d+\.\d*0(?!\d)|[\d.]+[eE]))/;

/** `JSON.parse`, except that a number whose digits would change becomes an `ExactNumber`. */
export function parseExactJson(text: string): unknown {
  const parsed: unknown = JSON.parse(text);
  if (!suspect.test(text)) return parsed;
  const quoted = quoteInexactNumbers(text);
  return quoted === text ? parsed : restoreDigits(parsed, JSON.parse(quoted));
}

function quoteInexactNumbers(json: string): string {
  const token = /"|-?\d[\d.eE+-]*/g;
  let result = "";
  let copied = 0;
  for (let match = token.exec(json); match; match = token.exec(json)) {
    const [text] = match;
    if (text === '"') {
      token.lastIndex = endOfString(json, match.index);
    } else if (String(Number(text)) !== text) {
      result += `${json.slice(copied, match.index)}"${text}"`;
      copied = token.lastIndex;
    }
  }
  return result + json.slice(copied);
}

type Container = Record<string, unknown>;

/**
 * Walks the plain parse and the parse with quoted numbers together, without recursion. Where the first has a
 * number and the second a string, the string holds the exact digits.
 */
function restoreDigits(parsed: unknown, quoted: unknown): unknown {
  const root = { value: parsed };
  const pending: [Container, Container][] = [[root, { value: quoted }]];
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    const [target, source] = pair;
    for (const key of Object.keys(target)) {
      const value = target[key];
      const twin = source[key];
      if (typeof value === "number" && typeof twin === "string") target[key] = new ExactNumber(twin);
      else if (typeof value === "object" && value) pending.push([value as Container, twin as Container]);
    }
  }
  return root.value;
}
