import type { Permission } from "../access/role-view.js";
import type { Column, Locator, Model, Relation } from "../catalog/model.js";
import { aliased, columnName, rootAlias } from "../reads/column-sql.js";
import { dialectOf } from "../reads/conditions.js";
import { locatorCondition } from "../reads/fetch-rows.js";
import { RowSelection } from "../reads/row-selection.js";
import { Selection } from "../reads/selection.js";
import { empty, join, sql, type Cell, type Sql } from "../sql/sql.js";
import type { Value } from "../values/value-type.js";
import { locatorList, passedOver, requireRuleHolds } from "./after-write.js";
import { Draft } from "./draft.js";
import type { CreateEdit, Input, Wanted, Written } from "./edit.js";
import { explain } from "./explain-violation.js";
import { hasHooks, sameValue, validate } from "./hooks.js";
import { amended, refusal, refuseIfAny } from "./refusal.js";
import { needsOneStatement, returningOf } from "./shortcut.js";
import { beginEdit, type Writer } from "./writer.js";

/** The values by which a nested row refers to its parent. */
type Link = readonly (readonly [Column, Value | null])[];

export async function createRow(
  writer: Writer,
  edit: CreateEdit,
  wanted: Wanted,
  link: Link = [],
): Promise<Written> {
  const { caller, transaction, watch } = writer;
  const { model, input } = edit;
  const permission = beginEdit(writer, model, "create");
  const draft = new Draft(caller, model, permission).give(input, model.relations).applyPresets();
  applyLink(draft, permission, link);
  draft.requireWhole();
  if (hasHooks(model)) await validate(writer, "create", draft);
  else refuseIfAny(draft.problems);

  const nested = nestedRows(model, input);
  const locates = model.tieBreakers.length > 0;
  const returnsRow = typeof wanted === "object" && !watch && needsOneStatement(caller, edit);
  const direct = returnsRow ? returningOf(wanted) : undefined;
  // `returning` needs the right to read the row, so it is left out where nothing uses it.
  const usesRow =
    wanted !== undefined || watch !== undefined || permission.where !== undefined || nested.length > 0;
  let row: Cell[] | undefined;
  try {
    const insert = insertStatement(draft);
    if (usesRow) [row] = await transaction.rows(sql`${insert} returning ${direct ?? locatorList(model)}`);
    else if ((await transaction.run(insert)) > 0) return { model, count: 1 };
  } catch (error) {
    throw await explain(writer, { operation: "create", draft }, error);
  }
  if (!row) throw passedOver(model);
  if (direct) return { model, count: 1, row };

  if (permission.where) await requireRuleHolds(writer, model, "create", [row]);
  if (locates) watch?.after(model, "create", [row]);
  else watch?.reset(model);
  if (nested.length > 0) await createChildren(writer, model, row, input);
  return { model, count: 1, locator: locates ? row : undefined };
}

/** Creates the rows that `input` nests under its relations, each referring to the located parent. */
export async function createChildren(
  writer: Writer,
  model: Model,
  parent: Locator,
  input: Input | undefined,
): Promise<void> {
  const { caller, transaction } = writer;
  const dialect = dialectOf(caller, model);
  for (const { relation, inputs } of nestedRows(model, input)) {
    const selection = new Selection(model, dialect, caller.view);
    const record = new RowSelection(selection).record(relation.columns);
    const from = aliased(dialect, model, rootAlias);
    const [row = []] = await transaction.rows(
      sql`select ${selection.list({})} from ${from} where ${locatorCondition(dialect, model, [parent])}`,
    );
    const values = Object.values(record(row));
    if (values.includes(null)) {
      const fields = relation.columns.map(({ name }) => name);
      throw refusal("REQUIRED", `A value is required, as the nested ${relation.name} refer to it.`, fields);
    }
    const link = relation.targetColumns.map((column, index) => [column, values[index] ?? null] as const);
    for (const [index, child] of inputs.entries()) {
      try {
        await createRow(writer, { kind: "create", model: relation.target, input: child }, undefined, link);
      } catch (error) {
        const path = relation.kind === "children" ? `${relation.name}.${index}` : relation.name;
        throw amended(error, (problem) => {
          const fields = problem.fields.map((field) => `${path}.${field}`);
          return { ...problem, fields: fields.length > 0 ? fields : [path] };
        });
      }
    }
  }
}

function nestedRows(model: Model, input: Input | undefined): { relation: Relation; inputs: Input[] }[] {
  const nested = [];
  for (const name in input) {
    const relation = model.relations.get(name);
    if (!relation || input[name] === null || input[name] === undefined) continue;
    if (relation.kind === "parent")
      throw refusal("INVALID", "Give the foreign key's own fields instead.", [name]);
    nested.push({ relation, inputs: [input[name]].flat() as Input[] });
  }
  return nested;
}

function applyLink(draft: Draft, permission: Permission, link: Link): void {
  for (const [column, value] of link) {
    const preset = draft.values.get(column);
    if (permission.columns.has(column.name)) draft.set(column, value);
    else if (!preset || !sameValue(column, preset.value, value)) {
      throw refusal("FORBIDDEN", `You may not create a row of ${draft.model.name} under this parent.`);
    }
  }
}

function insertStatement({ dialect, model, values }: Draft): Sql {
  const names: Sql[] = [];
  const cells: Sql[] = [];
  let overriding = empty;
  for (const [column, { cell }] of values) {
    if (column.info.alwaysIdentity) overriding = sql` overriding system value`;
    names.push(columnName(column));
    cells.push(dialect.storage(column).bind(cell));
  }
  const contents =
    names.length === 0 ? sql`default values` : sql`(${join(names)})${overriding} values (${join(cells)})`;
  return sql`insert into ${dialect.source(model)} ${contents}`;
}
