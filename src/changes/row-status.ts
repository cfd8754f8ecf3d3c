import type { Locator } from "../catalog/model.js";
import { dialectOf } from "../reads/conditions.js";
import { fetchLocated } from "../reads/fetch-rows.js";
import { Selection, type Row } from "../reads/selection.js";
import { always } from "../sql/conditions.js";
import { sql } from "../sql/sql.js";
import { needsNoStatus, type RowStatus } from "./classify-change.js";
import type { MatchSet } from "./match-set.js";
import type { RowChange } from "./row-change.js";
import { readAfresh, type SubscriptionPlan } from "./subscription-plan.js";

// Both engines bound a statement's columns and its parameters.
const maxFilters = 500;
const maxValues = 10_000;

/** By match set and row id. A row that did not have to be read is absent. */
type RowStatuses = Map<MatchSet, Map<string, RowStatus>>;

/** Reads the status of the changed rows. One statement tests many filters, as the rule is the same for all. */
export async function readStatuses(
  plan: SubscriptionPlan,
  matchSets: readonly MatchSet[],
  changes: readonly RowChange[],
): Promise<RowStatuses> {
  const { caller, model } = plan;
  const statuses: RowStatuses = new Map();
  const asked = changes.filter((change) => matchSets.some((matchSet) => !needsNoStatus(matchSet, change)));
  const locators = new Map(asked.map(({ id, locator }) => [id, locator]));
  const asking = matchSets.filter((matchSet) => asked.some((change) => !needsNoStatus(matchSet, change)));
  for (const batch of inBatches(asking)) {
    const selection = new Selection(model, dialectOf(caller, model), caller.view);
    const cells = batch.map(({ filter = always }) =>
      selection.addVarying(() => sql`case when ${filter} then 1 else 0 end`),
    );
    const rows = await fetchById(plan, selection, locators);
    for (const [index, matchSet] of batch.entries()) {
      const statusOf = (row: Row | null): RowStatus =>
        !row ? "hidden" : Number(row[cells[index] ?? 0]) === 1 ? "matches" : "readable";
      statuses.set(matchSet, new Map([...rows].map(([id, row]) => [id, statusOf(row)])));
    }
  }
  return statuses;
}

/** Null for a row that is gone, or that the caller may not read. */
export async function fetchById(
  plan: SubscriptionPlan,
  selection: Selection,
  locators: ReadonlyMap<string, Locator>,
): Promise<Map<string, Row | null>> {
  const rows = await readAfresh(plan, selection.childStatements > 0, (reader) =>
    fetchLocated(reader, selection, [...locators.values()]),
  );
  return new Map([...locators.keys()].map((id, index) => [id, rows[index] ?? null]));
}

function* inBatches(matchSets: readonly MatchSet[]): Generator<MatchSet[]> {
  let batch: MatchSet[] = [];
  let values = 0;
  for (const matchSet of matchSets) {
    batch.push(matchSet);
    values += matchSet.filter?.values.length ?? 0;
    if (batch.length < maxFilters && values < maxValues) continue;
    yield batch;
    batch = [];
    values = 0;
  }
  if (batch.length > 0) yield batch;
}
