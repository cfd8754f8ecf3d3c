import type { Locator } from "../catalog/model.js";
import { requireRuleHolds, settle } from "./after-write.js";
import { draftEdit, operationOf, type Draft } from "./draft.js";
import { inputOf, type Lock, type RunnableEdit, type RunOptions, type Search, type Written } from "./edit.js";
import { hasHooks, runHooks } from "./hooks.js";
import { findChangedRows, lockFor, searchOf } from "./lock-rows.js";
import { atNestedPath, nestedCreates, nestedInputs, type NestedInputs } from "./nested-rows.js";
import { planEdit, type EditPlan } from "./plan-edit.js";
import { refuseIfAny } from "./refusal.js";
import { insertInBulk, writeRows } from "./write-rows.js";
import { beginEdit, type Writer } from "./writer.js";

/** An edit that has been drafted and planned. */
interface Job {
  readonly draft: Draft;
  readonly plan: EditPlan;
  /** Absent for a create. */
  readonly search: Search | undefined;
}

/** The one write path. Every row that Rowgate creates, updates or deletes, by any route, passes here. */
export async function runEdit(
  writer: Writer,
  edit: RunnableEdit,
  options: RunOptions = {},
): Promise<Written> {
  const { model } = edit;
  const draft = draftEdit(writer.caller, edit, beginEdit(writer, model, operationOf(edit)));
  const plan = planEdit(writer, edit, draft, options);
  if (edit.kind === "createMany") {
    if (plan.strategy === "bulk") return insertInBulk(writer, draft, edit);
    for (const row of edit.rows)
      await runEdit(writer, { kind: "create", model, input: inputOf(edit.columns, row) });
    return { model, count: edit.rows.length };
  }
  const nested = nestedInputs(edit);
  const job = { draft, plan, search: searchOf(writer.caller, edit) };
  const written = await takeSteps(writer, job, edit.kind === "locked" ? edit.lock : undefined);
  for (const group of nested) await createNested(writer, draft, written.locator, group);
  return written;
}

async function takeSteps(writer: Writer, job: Job, held?: Lock): Promise<Written> {
  const { transaction, watch } = writer;
  const { draft, plan, search } = job;
  const { model, operation } = draft;
  const isSingle = plan.strategy === "single";

  // 1. Lock the rows, and check that the role may change them and that they are as expected.
  const lock = held ?? (search && !isSingle ? await lockFor(writer, draft, search) : undefined);
  const before = lock?.rows.map(({ locator }) => locator) ?? [];

  // 2. Run the hooks, and refuse with all that is wrong.
  if (hasHooks(model)) await runHooks(writer, draft, lock);
  refuseIfAny(draft.problems);
  // A statement trigger fires even if no row matches.
  if (lock && (draft.isEmpty || (before.length === 0 && !draft.firesTriggers)))
    return { model, count: before.length, locator: before[0] };

  // 3. Write.
  if (watch && lock) await watch.before(transaction, model, lock.search.operation, before);
  const result = await writeRows(writer, draft, plan, lock ?? search);
  if (isSingle && search && result.count === 0) {
    // The statement found no row, and the full steps can tell why.
    return takeSteps(writer, { ...job, plan: { ...plan, strategy: "locked", standsAlone: false } });
  }
  const changed = lock?.unchanged && (await findChangedRows(writer, model, lock, result));
  if (changed) {
    // What waiting for a lock would have come to: the steps, taken on those rows as they are now.
    watch?.reset(model);
    const again = await takeSteps(writer, job, changed);
    return { ...again, count: result.count + again.count };
  }

  // 4. Account for the rows that the database skipped, and check the rule again.
  const after = await settle(writer, draft, lock, result);
  if (!isSingle) await requireRuleHolds(writer, draft, after);

  // 5. Note the change for subscribers, who hear of it after the commit.
  if (after.changed) watch?.after(model, operation, after.changed, draft.columns);
  else watch?.reset(model);
  const nodeId = operation === "delete" ? (result.nodeId ?? lock?.rows[0]?.nodeId()) : undefined;
  return { model, count: result.count, locator: after.rows[0], row: result.row, nodeId };
}

async function createNested(
  writer: Writer,
  draft: Draft,
  parent: Locator | undefined,
  group: NestedInputs,
): Promise<void> {
  for (const { path, edit } of await nestedCreates(writer, draft, parent, group)) {
    await runEdit(writer, edit).catch((error: unknown) => {
      throw atNestedPath(error, path);
    });
  }
}
