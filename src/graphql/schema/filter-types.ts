import type { ModelView } from "../../access/role-view.js";
import { generatedTypeNames, valueFilterNames } from "../../catalog/generated-names.js";
import type { Column, Relation } from "../../catalog/model.js";
import { isSortable, operatorsOf } from "../../reads/comparisons.js";
import { directions } from "../../reads/order.js";
import { typeName } from "../../values/codecs.js";
import { itemOf, type ValueType } from "../../values/value-type.js";
import type { Definitions, InputSpec } from "./definitions.js";
import { valueType } from "./scalars.js";

export function readableColumns(view: ModelView): Column[] {
  return [...(view.read?.columns.values() ?? [])];
}

/** The relations that the role sees, each with the view of its target. */
export function relationsOf({ view: role }: Definitions, view: ModelView): [Relation, ModelView][] {
  return [...view.relations.values()].flatMap((relation) => {
    const target = role.models.get(relation.target.name);
    return target ? [[relation, target]] : [];
  });
}

export function filterType(definitions: Definitions, view: ModelView): string {
  const name = generatedTypeNames(view.model.name).filter;
  return definitions.input(
    name,
    { description: `Rows of ${view.model.name} for which every part holds.` },
    () => {
      const fields: Record<string, InputSpec> = {
        and: { type: `[${name}!]`, description: "All of these hold." },
        or: { type: `[${name}!]`, description: "At least one of these holds." },
        not: {
          type: name,
          description: "This does not hold. As in SQL, a comparison with NULL stays unmatched.",
        },
      };
      for (const column of readableColumns(view))
        fields[column.name] = { type: valueFilter(definitions, column.type) };
      for (const [relation, target] of relationsOf(definitions, view)) {
        fields[relation.name] = {
          type: (relation.kind === "children" ? listFilter : filterType)(definitions, target),
        };
      }
      return fields;
    },
  );
}

function listFilter(definitions: Definitions, view: ModelView): string {
  return definitions.input(generatedTypeNames(view.model.name).listFilter, {}, () => {
    const type = filterType(definitions, view);
    return {
      some: { type, description: "At least one related row matches." },
      every: { type, description: "Every related row matches, or there are none." },
      none: { type, description: "No related row matches." },
    };
  });
}

function valueFilter(definitions: Definitions, type: ValueType): string {
  const item = itemOf(type);
  const names = valueFilterNames(typeName(item));
  return definitions.input(type.kind === "List" ? names.list : names.single, {}, () =>
    Object.fromEntries(
      [...operatorsOf(type)].map(([name, { operand, description }]) => {
        if (operand === "flag") return [name, { type: "Boolean", description }];
        const given =
          operand === "value" ? valueType(definitions, type) : `[${valueType(definitions, item)}!]`;
        return [name, { type: given, description }];
      }),
    ),
  );
}

/** Undefined for a model that has nothing to order by. */
export function orderType(definitions: Definitions, view: ModelView): string | undefined {
  const columns = readableColumns(view).filter(({ type }) => isSortable(type));
  if (columns.length === 0) return undefined;
  const options = { isOneOf: true, description: "One field to order by. The key breaks ties." };
  return definitions.input(generatedTypeNames(view.model.name).orderBy, options, () => {
    const direction = definitions.enum(
      "Direction",
      { description: "ASC puts NULLs last, and DESC puts them first." },
      Object.fromEntries([...directions.keys()].map((name) => [name, undefined])),
    );
    const fields: Record<string, InputSpec> = Object.fromEntries(
      columns.map(({ name }) => [name, { type: direction }]),
    );
    for (const [relation, target] of relationsOf(definitions, view)) {
      const type = relation.kind === "children" ? undefined : orderType(definitions, target);
      if (type) fields[relation.name] = { type };
    }
    return fields;
  });
}
