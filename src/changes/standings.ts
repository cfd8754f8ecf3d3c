import type { Locator } from "../catalog/model.js";
import { dialectOf } from "../reads/conditions.js";
import { fetchLocated } from "../reads/fetch-rows.js";
import { Selection, type Row } from "../reads/selection.js";
import { always } from "../sql/conditions.js";
import { sql } from "../sql/sql.js";
import { readAfresh, type Interest } from "./interest.js";
import { needsNoStanding, type Standing } from "./judge.js";
import type { Roster } from "./roster.js";
import type { RowChange } from "./row-change.js";

// Both engines bound a statement's columns and its parameters.
const mostFilters = 500;
const mostValues = 10_000;

/** By roster and row id. A row that did not have to be asked about is absent. */
type Standings = Map<Roster, Map<string, Standing>>;

/** Asks how the changed rows stand. One statement tries many filters, as the rule is the same for all. */
export async function readStandings(
  interest: Interest,
  rosters: readonly Roster[],
  changes: readonly RowChange[],
): Promise<Standings> {
  const { caller, model } = interest;
  const standings: Standings = new Map();
  const asked = changes.filter((change) => rosters.some((roster) => !needsNoStanding(roster, change)));
  const locators = new Map(asked.map(({ id, locator }) => [id, locator]));
  const asking = rosters.filter((roster) => asked.some((change) => !needsNoStanding(roster, change)));
  for (const group of inGroups(asking)) {
    const selection = new Selection(model, dialectOf(caller, model), caller.view);
    const cells = group.map(({ filter = always }) =>
      selection.addVarying(() => sql`case when ${filter} then 1 else 0 end`),
    );
    const rows = await fetchById(interest, selection, locators);
    for (const [index, roster] of group.entries()) {
      const standingOf = (row: Row | null): Standing =>
        !row ? "hidden" : Number(row[cells[index] ?? 0]) === 1 ? "matches" : "readable";
      standings.set(roster, new Map([...rows].map(([id, row]) => [id, standingOf(row)])));
    }
  }
  return standings;
}

/** Null for a row that is gone, or that the caller may not read. */
export async function fetchById(
  interest: Interest,
  selection: Selection,
  locators: ReadonlyMap<string, Locator>,
): Promise<Map<string, Row | null>> {
  const rows = await readAfresh(interest, selection.childStatements > 0, (reader) =>
    fetchLocated(reader, selection, [...locators.values()]),
  );
  return new Map([...locators.keys()].map((id, index) => [id, rows[index] ?? null]));
}

function* inGroups(rosters: readonly Roster[]): Generator<Roster[]> {
  let group: Roster[] = [];
  let values = 0;
  for (const roster of rosters) {
    group.push(roster);
    values += roster.filter?.values.length ?? 0;
    if (group.length < mostFilters && values < mostValues) continue;
    yield group;
    group = [];
    values = 0;
  }
  if (group.length > 0) yield group;
}
