import { knowsField, type ModelView, type Permission } from "../../access/role-view.js";
import { generatedTypeNames } from "../../catalog/generated-names.js";
import type { Column, ParameterizedSql, Relation } from "../../catalog/model.js";
import type { Holder } from "../../sets/holder.js";
import type { Definitions, InputSpec, InputSpecs } from "./definitions.js";
import { valueType } from "./scalars.js";

/** One input field for each holder of a set. */
function holderFields(
  definitions: Definitions,
  holders: readonly Holder[],
  isRequired: (holder: Holder) => boolean,
): Record<string, InputSpec> {
  return Object.fromEntries(
    holders.map((holder) => {
      const type = valueType(definitions, holder.type) + (isRequired(holder) ? "!" : "");
      return [holder.id, { type, description: holder.description }];
    }),
  );
}

const needsValue = (holder: Holder): boolean => !holder.nullable && !holder.canBeDefault;

const holdersOf = (columns: Iterable<Column>): Holder[] => [...columns].map(({ holder }) => holder);

export function keyFields(definitions: Definitions, columns: readonly Column[]): InputSpecs {
  return holderFields(definitions, holdersOf(columns), () => true);
}

export function keyInput(definitions: Definitions, { model }: ModelView): string {
  return definitions.input(generatedTypeNames(model.name).keyInput, {}, () =>
    keyFields(definitions, model.key),
  );
}

/** Undefined when a create takes no values at all. */
export function createInput(
  definitions: Definitions,
  view: ModelView,
  through?: Relation,
): string | undefined {
  const columns = [...(view.create?.columns.values() ?? [])].filter(
    (column) => !through?.targetColumns.includes(column),
  );
  const name = through ? through.createInputName : generatedTypeNames(view.model.name).createInput;
  const nested = [...view.model.relations.values()].flatMap((relation) => {
    const target = definitions.view.models.get(relation.target.name);
    const locatable = relation.kind !== "parent" && view.model.tieBreakers.length > 0;
    return locatable && target?.create && maySet(target.create, relation.targetColumns)
      ? [{ relation, target }]
      : [];
  });
  const takesValues = ({ relation, target }: (typeof nested)[number]): boolean =>
    [...(target.create?.columns.values() ?? [])].some((column) => !relation.targetColumns.includes(column));
  if (!name || (columns.length === 0 && (through || !nested.some(takesValues)))) return undefined;
  return definitions.input(name, { description: "A field that is left out takes its default." }, () => {
    const fields = holderFields(definitions, holdersOf(columns), needsValue);
    for (const { relation, target } of nested) {
      const type = createInput(definitions, target, relation);
      if (type) fields[relation.name] = { type: relation.kind === "children" ? `[${type}!]` : type };
    }
    return fields;
  });
}

function maySet({ columns, preset }: Permission, link: readonly Column[]): boolean {
  return link.every((column) => columns.has(column.name) || preset.has(column));
}

/** What `set` and `expect` take. A role that only deletes has it for `expect` alone. */
export function patchInput(definitions: Definitions, view: ModelView): string | undefined {
  const holders = holdersOf((view.update ?? view.read)?.columns.values() ?? []).filter(
    ({ readOnly }) => !readOnly,
  );
  if (holders.length === 0) return undefined;
  const options = { description: "A field that is left out keeps its value, and null is NULL." };
  return definitions.input(generatedTypeNames(view.model.name).patch, options, () =>
    holderFields(definitions, holders, () => false),
  );
}

/** Undefined when the role knows none of the columns. */
export function columnNameEnum(definitions: Definitions, view: ModelView): string | undefined {
  const { model } = view;
  const names = [...model.columns.keys()].filter((name) => knowsField(view, name));
  if (names.length === 0) return undefined;
  const values = Object.fromEntries(names.map((name) => [name, undefined]));
  return definitions.enum(generatedTypeNames(model.name).columnName, {}, values);
}

export function paramsArgument(
  definitions: Definitions,
  { params, paramsTypeName }: ParameterizedSql,
): InputSpecs {
  const { holders } = params;
  if (holders.length === 0) return {};
  definitions.input(paramsTypeName, {}, () => holderFields(definitions, holders, needsValue));
  return { params: { type: paramsTypeName + (holders.some(needsValue) ? "!" : "") } };
}
