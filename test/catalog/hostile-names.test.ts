import fc from "fast-check";
import { assertEnumValueName, assertName } from "graphql";
import { expect, it } from "vitest";
import { generatedTypeNames, mutationNames, valueFilterNames } from "../../src/catalog/generated-names.js";
import type { Catalog } from "../../src/catalog/model.js";
import { pinConfig } from "../../src/catalog/pin-config.js";
import {
  reservedFieldNames,
  reservedQueryNames,
  reservedTypeNames,
} from "../../src/catalog/reserved-names.js";
import { checkConfig } from "../../src/config/check-config.js";
import { catalogOf, column, enumType, evaluate, foreignKey, table } from "./tables.js";

const word = fc.constantFrom(
  ..."a a as A shop shop shops id id by and 2 row column edge list filter where all create input changes".split(
    " ",
  ),
  ...'node query true constructor __proto__ toString staff enum é 完 % . " _'.split(" "),
);
const name = fc.oneof(
  { weight: 5, arbitrary: fc.array(word, { minLength: 1, maxLength: 2 }).map((words) => words.join("_")) },
  { weight: 2, arbitrary: fc.array(word, { maxLength: 4 }).map((words) => words.join("")) },
  { weight: 1, arbitrary: fc.string({ unit: "binary", maxLength: 4 }) },
);

const tableParts = fc.record({
  name,
  columns: fc.uniqueArray(name, { minLength: 1, maxLength: 6 }),
  labels: fc.uniqueArray(name, { minLength: 1, maxLength: 5 }),
  links: fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength: 4 }),
  unique: fc.array(fc.nat(), { maxLength: 2 }),
});

const schemas = fc
  .uniqueArray(tableParts, { minLength: 1, maxLength: 10, selector: (parts) => parts.name })
  .map((all) =>
    all.map(({ name, columns, labels, links, unique }) => {
      const pick = (index: number) => columns[index % columns.length] ?? "";
      const state = column("the state", enumType(`${name}_`, labels));
      return table(name, [...columns, state], {
        uniqueKeys: unique.map((index) => [pick(index)]),
        foreignKeys: links.map(([from, to]) => {
          const target = all[to % all.length];
          return foreignKey(pick(from), target?.name ?? "", target?.columns.slice(0, 1));
        }),
      });
    }),
  );

/** For each namespace, every name in it with what it stands for. */
function namespacesOf(catalog: Catalog) {
  const spaces = new Map<string, [name: string, object: string][]>();
  const add = (space: string, names: (string | undefined)[], ...object: unknown[]) => {
    const entries = spaces.get(space) ?? [];
    for (const name of names) if (name !== undefined) entries.push([name, JSON.stringify(object)]);
    spaces.set(space, entries);
  };
  for (const model of catalog.models.values()) {
    const { name: stored } = model.table;
    add("types", [model.name, ...Object.values(generatedTypeNames(model.name))], stored);
    add("mutations", Object.values(mutationNames(model.name)), stored);
    add("subscriptions", [model.changesName], stored);
    add(
      "queries",
      [model.connectionName, model.rowName, ...model.uniqueKeys.map((key) => key.fieldName)],
      stored,
    );
    for (const { name, type, info } of model.columns.values()) {
      add(`fields ${stored}`, [name], info.name);
      if (type.kind !== "Enum") continue;
      add("types", [type.name, ...Object.values(valueFilterNames(type.name))], stored, "enum");
      for (const value of type.values) add(`labels ${stored}`, [value.name], value.label);
    }
    for (const { name, kind, target, foreignKey, createInputName } of model.relations.values()) {
      add(`fields ${stored}`, [name], kind, target.table.name, foreignKey?.columns);
      add("types", [createInputName], stored, target.table.name, foreignKey?.columns);
    }
  }
  return spaces;
}

const reserved = new Map([
  ["types", reservedTypeNames],
  ["queries", reservedQueryNames],
  ["fields", reservedFieldNames],
]);

function expectValidAndUnique(catalog: Catalog) {
  for (const [space, entries] of namespacesOf(catalog)) {
    const [kind = ""] = space.split(" ");
    const names = entries.map(([name]) => name);
    names.forEach(kind === "fields" || kind === "labels" ? assertEnumValueName : assertName);
    expect(
      names.filter((name) => name.startsWith("__") || name in {} || reserved.get(kind)?.has(name)),
    ).toEqual([]);
    expect(new Set(names).size).toBe(names.length);
  }
}

const runs = { seed: 20_240_229, numRuns: 200 };

it("gives everything a valid name of its own", () => {
  fc.assert(
    fc.property(schemas, (tables) => {
      const catalog = catalogOf(tables);
      expectValidAndUnique(catalog);
      expect(Array.from(catalog.models.values(), ({ columns }) => columns.size)).toEqual(
        tables.map(({ columns }) => columns.length),
      );
    }),
    runs,
  );
});

it("changes no name when the clashes are pinned", () => {
  fc.assert(
    fc.property(schemas, (tables) => {
      const catalog = catalogOf(tables);
      const config = evaluate(pinConfig(catalog));
      checkConfig(config);
      const pinned = catalogOf(tables, config);
      expect(namespacesOf(pinned)).toEqual(namespacesOf(catalog));
      expect(pinned.notices).toEqual([]);
    }),
    runs,
  );
});

it("keeps every served name when a reload finds more tables", () => {
  fc.assert(
    fc.property(schemas, fc.nat(9), (tables, start) => {
      const previous = catalogOf(tables.slice(start));
      const catalog = catalogOf(tables, {}, { previous });
      expectValidAndUnique(catalog);
      const now = namespacesOf(catalog);
      for (const [space, entries] of namespacesOf(previous)) {
        const meanings = new Map(now.get(space));
        expect(entries.filter(([name, object]) => meanings.get(name) !== object)).toEqual([]);
      }
    }),
    runs,
  );
});
