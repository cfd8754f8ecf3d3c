// zod's v3 entry point loads in a fraction of the time and memory of its newer ones, and every start pays that.
import { z } from "zod/v3";
import { suggest } from "../errors/suggest.js";
import { graphqlNameRule, isGraphqlName } from "./graphql-name.js";

// No message here may show a value, as any of them could be a secret in the wrong place.

/** Every issue of the schema that is given these parameters says what it expects. */
export function expecting(what: string): { errorMap: z.ZodErrorMap } {
  return {
    errorMap: (_, { data }) => ({ message: `${data === undefined ? "missing; " : ""}expected ${what}.` }),
  };
}

/** An object with these keys and no others. */
export function settings<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, "strict"> {
  const known = Object.keys(shape);
  const errorMap: z.ZodErrorMap = (issue) => {
    if (issue.code !== "unrecognized_keys")
      return { message: `expected an object, with keys from ${known.join(", ")}.` };
    const sentences = issue.keys.map((key) => `unknown key ${JSON.stringify(key)}.${suggest(key, known)}`);
    return { message: sentences.join(" Also ") };
  };
  return z.object(shape, { errorMap }).strict();
}

export function listOf(item: z.ZodTypeAny): z.ZodArray<z.ZodTypeAny> {
  return z.array(item, expecting("a list"));
}

export function recordOf(
  value: z.ZodTypeAny,
  key: z.ZodType<string> = z.string(),
): z.ZodRecord<z.ZodType<string>> {
  return z.record(key, value, expecting("an object"));
}

export function oneOf(choices: readonly [string, ...string[]]): z.ZodTypeAny {
  return z.enum(choices, expecting(`one of ${choices.join(", ")}`));
}

export function wholeNumber(most: number = Number.MAX_SAFE_INTEGER): z.ZodTypeAny {
  return z.custom(
    (value) => typeof value === "number" && Number.isInteger(value) && value >= 1 && value <= most,
    `expected a whole number from 1 to ${String(most)}.`,
  );
}

export function url(...protocols: readonly string[]): z.ZodTypeAny {
  return z.custom(
    (value) =>
      typeof value === "string" && URL.canParse(value) && protocols.includes(new URL(value).protocol),
    `expected a URL that starts with ${protocols.map((protocol) => `${protocol}//`).join(" or ")}.`,
  );
}

export const flag: z.ZodBoolean = z.boolean(expecting("true or false"));
export const anyText: z.ZodString = z.string(expecting("a string"));
export const text: z.ZodString = z.string(expecting("a string that is not empty")).min(1);
export const hook: z.ZodTypeAny = z.custom((value) => typeof value === "function", "expected a function.");
export const graphqlName: z.ZodType<string> = anyText.refine(
  isGraphqlName,
  `this cannot be a GraphQL name: ${graphqlNameRule}.`,
);
