import type { Caller } from "../backend/caller.js";
import type { Model } from "../catalog/model.js";
import type { RuleFilter } from "../config/config.js";
import type { Sql } from "../sql/sql.js";
import { dialectOf } from "../reads/conditions.js";
import type { Edit, Wanted } from "./edit.js";
import { hasHooks } from "./hooks.js";

/** Whether an edit has no step that needs the row before or after its one write. */
export function needsOneStatement(caller: Caller, edit: Edit): boolean {
  const { model } = edit;
  const view = caller.view.models.get(model.name);
  if (!view || hasHooks(model) || model.table.hasTriggers) return false;
  if (edit.kind === "create") {
    const nests = Object.keys(edit.input ?? {}).some((name) => model.relations.has(name));
    return !nests && !view.create?.where && !view.read?.where;
  }
  if (edit.kind !== "update" && edit.kind !== "delete") return false;
  if (edit.expect || !hasPlainKey(caller, model)) return false;
  if (edit.kind === "delete") return true;
  const written = [...Object.keys(edit.set ?? {}), ...(edit.toDefault ?? [])];
  if (written.length === 0 || written.some((name) => model.columns.get(name)?.type.kind === "Blob"))
    return false;
  for (const { name } of view.update?.preset.keys() ?? []) written.push(name);
  return [view.read?.where, view.update?.where].every((rule) => !rule || ignores(model, rule, written));
}

/** The `returning` list that gives what is wanted, if the write itself can. */
export function returningOf(wanted: Wanted): Sql | undefined {
  // Nothing can be refused after such a write, so no cell may swell the response by being repeated.
  // A key stands twice in the usual selection: as itself, and in the node id.
  return typeof wanted === "object" && wanted.cells.every(({ uses }) => uses <= 2)
    ? wanted.returning
    : undefined;
}

/** The database's own key finds one row at most, and the row has no storage elsewhere to free. */
function hasPlainKey(caller: Caller, model: Model): boolean {
  const { primaryKey } = model.table;
  if (
    primaryKey.length === 0 ||
    !primaryKey.every((name) => model.key.some(({ info }) => info.name === name))
  ) {
    return false;
  }
  const dialect = dialectOf(caller, model);
  for (const column of model.columns.values()) {
    if (column.type.kind === "Blob" && dialect.storesOutsideRow(column)) return false;
  }
  return true;
}

/** Whether a rule that holds before these fields are written must also hold afterwards. */
function ignores(model: Model, rule: RuleFilter, written: readonly string[]): boolean {
  return Object.entries(rule).every(([name, part]) => {
    if (name === "and" || name === "or" || name === "not") {
      return [part].flat().every((inner) => ignores(model, inner as RuleFilter, written));
    }
    return model.columns.get(name)?.info.generated === false && !written.includes(name);
  });
}
