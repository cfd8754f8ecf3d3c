import { hasUniqueKey } from "../catalog/can-find-again.js";
import type { Model } from "../catalog/model.js";
import type { RuleFilter } from "../config/config.js";
import type { Selection } from "../reads/selection.js";
import type { Draft } from "./draft.js";
import type { RunnableEdit, RunOptions } from "./edit.js";
import { hasHooks } from "./hooks.js";
import type { Writer } from "./writer.js";

/** How to run an edit. A plan leaves out only steps that could make no difference to the answer. */
export interface EditPlan {
  /**
   * - `locked`: every step, in a transaction. Rows that exist are locked and read before they are written.
   * - `single`: one statement writes one row, and nothing needs to see that row before or after.
   * - `bulk`: the same for many new rows.
   */
  readonly strategy: "single" | "locked" | "bulk";
  /** Whether anything needs to find a new row again. Asking for its key may cost statements and rights. */
  readonly locates: boolean;
  /** The wanted selection, if the write can return it. Otherwise the caller reads the row back. */
  readonly returns?: Selection;
  /** The write is all that its transaction does, so it may commit by itself. */
  readonly standsAlone: boolean;
}

export function planEdit(
  writer: Writer,
  edit: RunnableEdit,
  draft: Draft,
  { wanted, isAlone = false }: RunOptions,
): EditPlan {
  const strategy = strategyOf(writer, edit, draft);
  const givesRow = typeof wanted === "object" && writeCanReturn(writer, edit, draft, wanted);
  return {
    strategy,
    locates: Boolean(wanted ?? writer.watch ?? draft.permission.where) || nestsRows(edit),
    returns: givesRow ? wanted : undefined,
    standsAlone: isAlone && strategy === "single" && (!wanted || givesRow),
  };
}

/** Whether writing one row can change no other, so that many may be looked up before any is written. */
export function rowsAreIndependent(model: Model): boolean {
  return !hasHooks(model) && model.table.triggeredBy.every((verb) => verb === "delete");
}

function strategyOf({ watch }: Writer, edit: RunnableEdit, draft: Draft): EditPlan["strategy"] {
  const { model, permission } = draft;
  if (hasHooks(model) || draft.firesTriggers) return "locked";
  // Subscribers are told of a bulk insert as a whole. A lone row goes by itself, for a precise refusal.
  if (edit.kind === "createMany") return permission.where || edit.rows.length === 1 ? "locked" : "bulk";
  if (watch) return "locked";
  if (edit.kind === "create") return permission.where || nestsRows(edit) ? "locked" : "single";
  if (edit.kind !== "update" && edit.kind !== "delete") return "locked";
  if (edit.expect || !hasUniqueKey(model) || draft.outsideBlobs.length > 0) return "locked";
  return edit.kind === "delete" || (!draft.isEmpty && staysTrue(permission.where, draft))
    ? "single"
    : "locked";
}

/** Whether what the statement returns is what reading the row back would give. */
function writeCanReturn({ caller }: Writer, edit: RunnableEdit, draft: Draft, selection: Selection): boolean {
  const { model } = draft;
  // A returned row is not counted against the response's limit, so no cell may swell it by being repeated.
  // A key stands twice in the usual selection: as itself, and in the node id.
  if (!selection.returning || selection.cells.some(({ uses }) => uses > 2)) return false;
  const readRule = caller.view.models.get(model.name)?.read?.where;
  if (draft.operation === "create" ? readRule : !staysTrue(readRule, draft)) return false;
  // A row that cannot be found again is better returned as it was written than not at all.
  if (model.tieBreakers.length === 0) return true;
  return !draft.firesTriggers && !nestsRows(edit) && !draft.blob && !cascades(draft);
}

function nestsRows(edit: RunnableEdit): boolean {
  const input = "input" in edit ? edit.input : undefined;
  for (const name in input) if (edit.model.relations.has(name)) return true;
  return false;
}

/** An update that foreign keys follow may come back to its own row. */
function cascades({ operation, model, columns: written }: Draft): boolean {
  if (operation !== "update") return false;
  for (const { kind, foreignKey, columns } of model.relations.values()) {
    const follows = kind !== "parent" && foreignKey !== undefined && foreignKey.onUpdate !== "refuse";
    if (follows && columns.some((column) => written.includes(column))) return true;
  }
  return false;
}

/** Whether a rule that holds before an update must hold after it, because it reads nothing that may change. */
function staysTrue(rule: RuleFilter | undefined, draft: Draft): boolean {
  if (!rule) return true;
  if (draft.model.table.adjustedBy?.includes("update")) return false;
  return readsOnlyOthers(draft.model, rule, new Set(draft.columns.map(({ name }) => name)));
}

function readsOnlyOthers(model: Model, rule: RuleFilter, written: ReadonlySet<string>): boolean {
  return Object.entries(rule).every(([name, part]) => {
    if (name === "and" || name === "or" || name === "not") {
      return [part].flat().every((inner) => readsOnlyOthers(model, inner as RuleFilter, written));
    }
    return model.columns.get(name)?.info.generated === false && !written.has(name);
  });
}
