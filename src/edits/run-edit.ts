import type { Locator } from "../catalog/model.js";
import { sql } from "../sql/sql.js";
import { requireRuleHolds, settle } from "./after-write.js";
import { draftEdit, operationOf, type Draft } from "./draft.js";
import { inputOf, type Lock, type RunnableEdit, type Search, type Wanted, type Written } from "./edit.js";
import { hasHooks, runHooks } from "./hooks.js";
import { lockRows, searchOf } from "./lock-rows.js";
import { atNestedPath, nestedCreates, nestedInputs, type NestedInputs } from "./nested-rows.js";
import { planEdit, type EditPlan } from "./plan-edit.js";
import { Refusal, refuseIfAny } from "./refusal.js";
import { insertInBulk, writeRows, type WriteOutcome } from "./write-rows.js";
import { beginEdit, type Writer } from "./writer.js";

export interface RunOptions {
  readonly wanted?: Wanted;
  /** The edit is all that its transaction is for. */
  readonly isAlone?: boolean;
}

/** An edit that has been checked and planned. */
interface Job extends RunOptions {
  readonly edit: RunnableEdit;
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
  const plan = planEdit(writer, edit, draft, options.wanted);
  if (edit.kind !== "createMany") {
    const job = { ...options, edit, draft, plan, search: searchOf(writer.caller, edit) };
    return takeSteps(writer, job, edit.kind === "locked" ? edit.lock : undefined);
  }
  if (plan.strategy === "bulk") await insertInBulk(writer, draft, edit);
  else
    for (const row of edit.rows)
      await runEdit(writer, { kind: "create", model, input: inputOf(edit.columns, row) });
  return { model, count: edit.rows.length };
}

async function takeSteps(writer: Writer, job: Job, held?: Lock): Promise<Written> {
  const { transaction, watch } = writer;
  const { edit, draft, plan, search, wanted } = job;
  const { model, operation } = draft;
  const isSingle = plan.strategy === "single";

  // 1. Lock the rows, and check that the role may change them and that they are as expected.
  const lock = held ?? (search && !isSingle ? await lockFor(writer, draft, search) : undefined);
  const before = lock?.rows.map(({ locator }) => locator) ?? [];

  // 2. Run the hooks, and refuse with all that is wrong.
  if (hasHooks(model)) await runHooks(writer, draft, lock);
  refuseIfAny(draft.problems);
  const nested = nestedInputs(edit);

  let written: Written = { model, count: before.length, locator: before[0] };
  if (!lock || (before.length > 0 && !draft.isEmpty)) {
    // 3. Write.
    if (watch && lock) await watch.before(transaction, model, lock.search.operation, before);
    const result = await writeRows(writer, draft, {
      target: lock ?? search,
      locates:
        wanted !== undefined ||
        watch !== undefined ||
        draft.permission.where !== undefined ||
        nested.length > 0,
      returns: plan.returns,
      standsAlone: job.isAlone === true && isSingle && (wanted === undefined || plan.returns !== undefined),
    });
    // The statement found no row, and the full steps can tell why.
    if (isSingle && search && result.count === 0) {
      return takeSteps(writer, { ...job, plan: { ...plan, strategy: "locked" } });
    }
    const overtaken = lock?.unchanged && (await findOvertaken(writer, draft, lock, result));
    if (overtaken) {
      watch?.reset(model);
      const again = await takeSteps(writer, job, overtaken);
      return { ...again, count: again.count + result.count };
    }

    // 4. Account for the rows that the database skipped, and check the rule again.
    const after = await settle(writer, draft, lock, result);
    if (!isSingle) await requireRuleHolds(writer, draft, after);

    // 5. Tell subscribers, who will hear of it after the commit.
    if (after.changed) watch?.after(model, operation, after.changed, draft.columns);
    else watch?.reset(model);
    const nodeId = result.nodeId ?? (operation === "delete" ? lock?.rows[0]?.nodeId() : undefined);
    written = { model, count: result.count, locator: after.rows[0], row: result.row, nodeId };
  }

  // 6. Create the rows that are nested under this one.
  if (nested.length > 0) await createNested(writer, draft, written.locator, nested);
  return written;
}

/** Bad values are reported first, as they are by a plan that takes no lock. */
async function lockFor(writer: Writer, draft: Draft, search: Search): Promise<Lock> {
  try {
    return await lockRows(writer, draft.model, search);
  } catch (error) {
    if (error instanceof Refusal) refuseIfAny(draft.problems);
    throw error;
  }
}

/** Of rows that could not be locked, those that were not written because somebody changed them first. */
async function findOvertaken(
  writer: Writer,
  { model }: Draft,
  { search, rows, unchanged }: Lock,
  result: WriteOutcome,
): Promise<Lock | undefined> {
  if (!unchanged || result.count >= rows.length || (await result.wroteElsewhere())) return undefined;
  const { finds } = search;
  const again = await lockRows(writer, model, {
    ...search,
    condition: sql`(${search.condition} and not (${unchanged}))`,
    finds:
      typeof finds === "object"
        ? { atMost: finds.atMost - result.count }
        : finds === "one"
          ? "oneOrNone"
          : finds,
  });
  return again.rows.length > 0 ? { ...again, search } : undefined;
}

async function createNested(
  writer: Writer,
  draft: Draft,
  parent: Locator | undefined,
  nested: readonly NestedInputs[],
): Promise<void> {
  for (const group of nested) {
    for (const { path, edit } of await nestedCreates(writer, draft, parent, group)) {
      await runEdit(writer, edit).catch((error: unknown) => {
        throw atNestedPath(error, path);
      });
    }
  }
}
