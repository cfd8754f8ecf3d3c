import { isGraphqlName } from "../config/graphql-name.js";
import { itemOf, type EnumType, type ValueType } from "../values/value-type.js";
import { valueFilterNames } from "./generated-names.js";
import type { Claim } from "./naming/claim.js";
import { guardDigit, pascalCase } from "./naming/join-words.js";
import type { NameBook } from "./naming/name-book.js";
import type { NameScope } from "./naming/name-scope.js";
import { foldedWords, splitWords } from "./naming/split-words.js";
import { reservedEnumValueNames } from "./reserved-names.js";
import type { ServedTable } from "./select-tables.js";

export function enumOf(type: ValueType): EnumType | undefined {
  const item = itemOf(type);
  return item.kind === "Enum" ? item : undefined;
}

/** Two schemas may each have an enum of one name. With the same labels too, they are served as one. */
function identify(type: EnumType): string {
  return JSON.stringify([type.name, type.values.map(({ label }) => label)]);
}

/** A label that is a valid name stays as it is, so that the wire shows what the database stores. */
function nameValues(type: EnumType, owner: string, book: NameBook): EnumType["values"] {
  const claims = type.values.map(({ label }) => ({
    label,
    kind: "label",
    owner: `label ${JSON.stringify(label)} of the ${owner}`,
    keys: [`${type.name}.${label}`],
    wanted: isGraphqlName(label) ? label : guardDigit(foldedWords(label).join("_")),
    suffix: "Value",
  }));
  const scope = book.openScope(owner, reservedEnumValueNames);
  scope.assign(
    claims.filter(({ label, wanted }) => label === wanted),
    claims.filter(({ label, wanted }) => label !== wanted),
  );
  return claims.map((claim) => ({ name: scope.nameOf(claim), label: claim.label }));
}

/** The enums that served columns use. Columns of one enum share one object. */
export class Enums {
  private readonly found = new Map<string, { readonly claim: Claim; named?: EnumType }>();
  private readonly names = new Set<string>();

  constructor(
    private readonly types: NameScope,
    private readonly book: NameBook,
  ) {}

  /** A claim for each enum that these tables use and that no earlier ones did. */
  claimsOf(tables: readonly ServedTable[], avoids?: Claim["avoids"]): Claim[] {
    const { names } = this;
    const claims: Claim[] = [];
    for (const table of tables) {
      for (const column of table.columns) {
        const type = enumOf(column.type);
        if (!type || this.found.has(identify(type))) continue;
        const place = names.has(type.name) ? ` of ${JSON.stringify(column.name)} in the ${table.owner}` : "";
        names.add(type.name);
        const claim: Claim = {
          kind: "enum",
          owner: `enum ${JSON.stringify(type.name)}${place}`,
          keys: [type.name],
          wanted: pascalCase(splitWords(type.name)),
          suffix: "Enum",
          avoids,
          companions: (name) => Object.values(valueFilterNames(name)),
        };
        this.found.set(identify(type), { claim });
        claims.push(claim);
      }
    }
    return claims;
  }

  /** A column's type with its enum under GraphQL names. Call it once its claim is assigned. */
  rename(type: ValueType): ValueType {
    const stored = enumOf(type);
    const entry = stored && this.found.get(identify(stored));
    if (!entry) return type;
    // GraphQL has no enum without values, and such a column can hold only NULL.
    const item =
      stored.values.length === 0
        ? ({ kind: "String" } as const)
        : (entry.named ??= {
            ...stored,
            name: this.types.nameOf(entry.claim),
            values: nameValues(stored, entry.claim.owner, this.book),
          });
    return type.kind === "List" ? { kind: "List", item } : item;
  }
}
