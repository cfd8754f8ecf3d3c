import type { Locator, Relation } from "../catalog/model.js";
import { locatorCondition } from "../reads/locate.js";
import { RowSelection } from "../reads/row-selection.js";
import { Selection } from "../reads/selection.js";
import type { Value } from "../values/value-type.js";
import type { Draft } from "./draft.js";
import type { CreateEdit, Input, RunnableEdit } from "./edit.js";
import { amended, refusal } from "./refusal.js";
import { asValueOf } from "./spell-references.js";
import type { Writer } from "./writer.js";

/** The rows that an input gives under one relation. */
export interface NestedInputs {
  readonly relation: Relation;
  readonly inputs: readonly Input[];
}

export function nestedInputs(edit: RunnableEdit): NestedInputs[] {
  const input = "input" in edit ? edit.input : undefined;
  const nested = [];
  for (const name in input) {
    const relation = edit.model.relations.get(name);
    if (!relation || input[name] === null || input[name] === undefined) continue;
    if (relation.kind === "parent")
      throw refusal("INVALID", "Give the foreign key's own fields instead.", [name]);
    nested.push({ relation, inputs: [input[name]].flat() as Input[] });
  }
  return nested;
}

/** A create for each input, which refers to the row that `draft` has just written. */
export async function nestedCreates(
  writer: Writer,
  draft: Draft,
  parent: Locator | undefined,
  { relation, inputs }: NestedInputs,
): Promise<{ readonly path: string; readonly edit: CreateEdit }[]> {
  const values = await referencedValues(writer, draft, parent, relation);
  if (values.includes(null)) {
    const fields = relation.columns.map(({ name }) => name);
    throw refusal("REQUIRED", `A value is required, as the nested ${relation.name} refer to it.`, fields);
  }
  const link = new Map(
    relation.targetColumns.map((column, index) => {
      const [own, value = null] = [relation.columns[index], values[index]];
      return [column, own && value !== null ? (asValueOf(column, own, value) ?? value) : value];
    }),
  );
  return inputs.map((input, index) => ({
    path: relation.kind === "children" ? `${relation.name}.${index}` : relation.name,
    edit: { kind: "create", model: relation.target, input, link },
  }));
}

/** As stored. For a parent that the role may not read back, as they were given. */
async function referencedValues(
  { caller, transaction }: Writer,
  { model, dialect, values }: Draft,
  parent: Locator | undefined,
  { columns }: Relation,
): Promise<(Value | null)[]> {
  if (!parent) return columns.map((column) => values.get(column)?.value ?? null);
  const selection = new Selection(model, dialect, caller.view);
  const record = new RowSelection(selection).record(columns);
  const where = [locatorCondition(dialect, model, [parent])];
  const [row = []] = await transaction.rows(
    dialect.select({ table: model.table, list: [selection.list({})], where }),
  );
  const stored = record(row);
  return columns.map(({ name }) => stored[name] ?? null);
}

/** Makes a nested row's refusal name its fields from the top of the input, as in `albums.0.title`. */
export function atNestedPath(error: unknown, path: string): unknown {
  return amended(error, (problem) => {
    const fields = problem.fields.map((field) => `${path}.${field}`);
    return { ...problem, fields: fields.length > 0 ? fields : [path] };
  });
}
