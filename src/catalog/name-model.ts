import { generatedTypeNames, mutationNames } from "./generated-names.js";
import { clashMarks, type Claim } from "./naming/claim.js";
import { pluralOf, singularOf } from "./naming/inflect.js";
import { camelCase, lowerFirst, numbered, pascalCase, titleOf } from "./naming/join-words.js";
import { splitWords } from "./naming/split-words.js";
import type { ServedTable } from "./select-tables.js";

/** A model's type name, and the forms from which its root fields and relations are made. */
export interface ModelNames {
  readonly name: string;
  readonly title: string;
  readonly singular: string;
  readonly plural: string;
  readonly changesName: string;
}

/**
 * Mutation names derive from type names, so they are reserved in the scope of types, under a key that no type
 * can have.
 */
export function mutationSlot(name: string): string {
  return `Mutation.${name}`;
}

function changesName(name: string, wanted: string): string {
  return `${name.startsWith(wanted) ? lowerFirst(name) : camelCase(splitWords(name))}Changes`;
}

const typeSuffixes = Object.values(generatedTypeNames(""));

export function typeClaim({ kind, owner, keys }: ServedTable): Claim {
  const wanted = pascalCase(singularOf(splitWords(keys[0])));
  const writable = kind === "table" || kind === "source";
  return {
    kind: kind === "query" ? "query" : "model",
    owner,
    keys,
    wanted,
    suffix: "Row",
    companions: (name) => [
      ...typeSuffixes.map((suffix) => name + suffix),
      ...(writable ? Object.values(mutationNames(name)).map(mutationSlot) : []),
      `Subscription.${changesName(name, wanted)}`,
    ],
  };
}

export function modelNames(served: ServedTable, claim: Claim, name: string): ModelNames {
  const marks = clashMarks(claim, name);
  const basis = marks ? served.keys[0] : name;
  const words = splitWords(basis);
  const singular = camelCase(marks ? singularOf(words) : words);
  const plural = camelCase(pluralOf(words));
  return {
    name,
    title: titleOf(basis),
    singular: numbered(singular, marks?.number),
    plural: numbered(
      plural === singular ? `all${marks ? claim.wanted : pascalCase([name])}` : plural,
      marks?.number,
    ),
    changesName: changesName(name, claim.wanted),
  };
}
