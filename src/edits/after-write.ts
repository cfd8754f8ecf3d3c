import { mayRead } from "../access/role-view.js";
import { canFindAgain } from "../catalog/can-find-again.js";
import type { Column, Locator } from "../catalog/model.js";
import { countAll } from "../providers/statement.js";
import { isSortable } from "../reads/comparisons.js";
import { ruleCondition } from "../reads/conditions.js";
import { locatorColumns, locatorCondition, locatorReferences } from "../reads/locate.js";
import { RowSelection } from "../reads/row-selection.js";
import { selectVisible } from "../reads/select.js";
import { Selection } from "../reads/selection.js";
import type { Condition } from "../sql/conditions.js";
import { sql } from "../sql/sql.js";
import type { Value } from "../values/value-type.js";
import { selectDifferences } from "./compare-values.js";
import type { Draft } from "./draft.js";
import { isForOneRow, type Lock } from "./edit.js";
import { refusalForMissingRow, sightOf } from "./lock-rows.js";
import { refusal, skipped, tooMany } from "./refusal.js";
import type { WriteOutcome } from "./write-rows.js";
import type { Writer } from "./writer.js";

export interface Aftermath {
  /** The created or updated rows as they now stand, as far as they can be found. */
  readonly rows: readonly Locator[];
  /** Whether `rows` lacks some that were written. */
  readonly isIncomplete?: boolean;
  /** The rows to tell subscribers of. Undefined if that is not known. */
  readonly changed?: readonly Locator[];
}

/**
 * Finds out what a write did. A trigger or a rule may skip a row with no error. For an edit of one row, that
 * is a success if it wrote something in the row's place, or if the row already is as asked.
 */
export async function settle(
  writer: Writer,
  draft: Draft,
  lock: Lock | undefined,
  { count, locators, wroteElsewhere }: WriteOutcome,
): Promise<Aftermath> {
  const { model, operation } = draft;
  const before = lock?.rows.map(({ locator }) => locator) ?? [];
  const expected = lock ? before.length : 1;
  // Only a rule can make a statement on unique rows count others.
  if (count > expected && !(draft.firesTriggers && canFindAgain(model))) throw tooMany(model);
  const isRedirected = count < expected && (await wroteElsewhere());
  if (count === 0 && !isRedirected && (!lock || isForOneRow(lock.search))) {
    return { rows: await requireAsAsked(writer, draft, lock), changed: [] };
  }
  if (operation === "delete") return { rows: [], changed: count === expected ? before : undefined };
  if (!locators) return { rows: [] };
  const isReturned = !isRedirected && locators.length === count;
  const changed = isReturned ? locators : undefined;
  // A trigger that rewrites or moves a row changes its address, though not its key.
  const hasAddress = model.key.length > 0 && locatorColumns(model).length > model.key.length;
  let rows = locators;
  if (draft.firesTriggers && (!isReturned || hasAddress)) {
    const known = isReturned ? locators : before;
    rows = await (known.length > 0 || lock ? findAgain(writer, draft, known) : findByGivenKey(writer, draft));
  }
  return { rows, changed, isIncomplete: rows.length < (isRedirected ? expected : count) };
}

/** The rows of some locators: where they were, or else under their keys, as the draft may have changed those. */
async function findAgain(writer: Writer, draft: Draft, locators: readonly Locator[]): Promise<Locator[]> {
  const { model, dialect } = draft;
  const stayed = await selectLocators(writer, draft, locatorCondition(dialect, model, locators));
  if (stayed.length >= locators.length) return stayed;
  const keys = locators.map((locator) =>
    model.key.map((column, index) => draft.values.get(column)?.cell ?? locator[index] ?? null),
  );
  const byKey = locatorCondition(dialect, { ...model, tieBreakers: model.key }, keys);
  const found = [...stayed, ...(await selectLocators(writer, draft, byKey))];
  return [...new Map(found.map((locator) => [String(locator), locator])).values()];
}

/** A new row that the database did not give back, if the draft gave it a key that finds just one. */
async function findByGivenKey(writer: Writer, draft: Draft): Promise<Locator[]> {
  const { model } = draft;
  const key = givenKey(draft);
  if (!key || model.tieBreakers.length === 0) return [];
  const unreadable = await writer.transaction.unreadable(model.table);
  if ([...key, ...model.tieBreakers].some(({ info }) => unreadable.has(info.name))) return [];
  const found = await selectLocators(writer, draft, draft.collidesOn(key));
  return found.length === 1 ? found : [];
}

function selectLocators(
  { transaction }: Writer,
  { model, dialect }: Draft,
  condition: Condition,
): Promise<Locator[]> {
  const list = locatorReferences(dialect, model);
  return transaction.rows(dialect.select({ table: model.table, list, where: [condition] }));
}

/** The columns of a unique key to which the draft gives values. */
function givenKey(draft: Draft): readonly Column[] | undefined {
  const { key, uniqueKeys } = draft.model;
  return [key, ...uniqueKeys.map(({ columns }) => columns)].find(
    (columns) => columns.length > 0 && draft.givesAll(columns),
  );
}

/** How many rows that look like a skipped new one are compared with it in full. */
const mostCandidates = 100;

/** The row that already holds what the edit asked for. Without one, the edit is refused. */
async function requireAsAsked(writer: Writer, draft: Draft, lock: Lock | undefined): Promise<Locator[]> {
  const { caller, transaction } = writer;
  const { model, dialect, operation } = draft;
  if (lock && operation === "delete") throw await refusalForMissingRow(writer, model, lock.search);
  const asked = askedValues(draft);
  if (!asked || (draft.blob && !(await draft.blob.contents.isStored()))) throw skipped(model);
  const unreadable = await transaction.unreadable(model.table);
  if ([...asked.keys(), ...locatorColumns(model)].some(({ info }) => unreadable.has(info.name)))
    throw skipped(model);
  // Otherwise a client could guess at a hidden row's values, and learn them from the answer.
  const given = [...asked.keys()].filter((column) => !draft.permission.preset.has(column));
  if (!lock && !mayRead(caller.view.models.get(model.name), given)) throw skipped(model);
  const comparable = [...asked].filter(([{ type }, value]) => value !== null && isSortable(type));
  const condition = lock
    ? locatorCondition(
        dialect,
        model,
        lock.rows.map(({ locator }) => locator),
      )
    : draft.collidesOn(givenKey(draft) ?? comparable.map(([column]) => column));
  const selection = new Selection(model, dialect, caller.view);
  const fields = new RowSelection(selection);
  const locatorOf = fields.rawCells(locatorColumns(model));
  const differences = selectDifferences(fields, asked);
  const parts = { list: [selection.list({})], where: [condition], limit: mostCandidates };
  const rows = await transaction.rows(selectVisible(caller, model, parts, sightOf(caller, model, operation)));
  const row = rows.find((candidate) => differences(candidate).length === 0);
  if (!row) throw skipped(model);
  return model.tieBreakers.length > 0 ? [locatorOf(row)] : [];
}

/** Undefined if no stored row could show that the edit has nothing to do. */
function askedValues({ operation, values, defaults }: Draft): Map<Column, Value | null> | undefined {
  const asked = new Map([...values].map(([column, { value }]) => [column, value]));
  for (const column of defaults) {
    const value = column.info.default ? column.holder.default : null;
    if (value === undefined) return undefined;
    asked.set(column, value);
  }
  return operation === "create" && asked.size === 0 ? undefined : asked;
}

/** A rule must hold after a write too, or a role could hand a row to somebody else. */
export async function requireRuleHolds(
  { caller, transaction }: Writer,
  { model, dialect, operation }: Draft,
  { rows, isIncomplete }: Aftermath,
): Promise<void> {
  const rule = operation === "delete" ? undefined : ruleCondition(caller, model, operation);
  if (!rule || (rows.length === 0 && !isIncomplete)) return;
  if (!isIncomplete) {
    const list = [countAll, sql`count(case when ${rule} then 1 end)`];
    const where = [locatorCondition(dialect, model, rows)];
    const [[found, holding] = []] = await transaction.rows(
      dialect.select({ table: model.table, list, where }),
    );
    if (Number(found) >= rows.length && Number(holding) === Number(found)) return;
  }
  throw refusal(
    "FORBIDDEN",
    `You may not ${operation} a row of ${model.name} so that it holds these values.`,
  );
}
