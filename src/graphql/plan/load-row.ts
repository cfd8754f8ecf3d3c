import DataLoader from "dataloader";
import { print, type GraphQLResolveInfo } from "graphql";
import { asKey, isLooseKey } from "../../catalog/key-equality.js";
import type { Model } from "../../catalog/model.js";
import { fetchRows } from "../../reads/fetch-rows.js";
import { keysCondition } from "../../reads/locate.js";
import { nodeIdOf, type KeyValues } from "../../reads/node-id.js";
import { RowSelection } from "../../reads/row-selection.js";
import type { Row, Selection } from "../../reads/selection.js";
import type { RequestState } from "../request/request-state.js";
import { newSelection, planOwnRow } from "./plan-row.js";
import { SelectedField, type Planner } from "./planner.js";
import { Planned } from "./resolve-planned.js";
import { withReader } from "./run-plan.js";

const printed = new WeakMap<GraphQLResolveInfo["fieldNodes"], string>();

interface KeyedPlan {
  readonly selection: Selection;
}

/** A row, with the plan that fetched it. Null if it does not exist or the caller may not read it. */
type Loaded<Plan> = { readonly plan: Plan; readonly row: Row } | null;

/** Loads a row whose key is known only while resolving, with the subfields that `info` selects. Null if not found. */
export async function loadRow(
  request: RequestState,
  info: GraphQLResolveInfo,
  model: Model,
  key: KeyValues,
): Promise<Planned | null> {
  const loader = loaderByKey(request, info, `row ${model.name}`, (field) => {
    const selection = newSelection(field.planner, model);
    return { selection, object: planOwnRow(field, selection) };
  });
  const found = await loader.load(key);
  return found && new Planned(found.plan.object, found.row);
}

/** One loader for all the fields of a request that have the same `name` and the same selection set. */
export function loaderByKey<Plan extends KeyedPlan>(
  request: RequestState,
  info: GraphQLResolveInfo,
  name: string,
  makePlan: (field: SelectedField) => Plan,
): DataLoader<KeyValues, Loaded<Plan>> {
  let selected = printed.get(info.fieldNodes);
  if (selected === undefined) {
    selected = info.fieldNodes.map(({ selectionSet }) => selectionSet && print(selectionSet)).join();
    printed.set(info.fieldNodes, selected);
  }
  return request.memoize(`${name} ${selected}`, () =>
    rowLoader(request, info, makePlan(selectedFieldOf(request, info))),
  );
}

/** The field that `info` is about, for planning its subfields while the operation runs. */
export function selectedFieldOf({ caller }: RequestState, info: GraphQLResolveInfo): SelectedField {
  const { schema, fragments, variableValues: conditions } = info;
  const planner: Planner = { backend: caller.backend, view: caller.view, schema, fragments, conditions };
  const definition = info.parentType.getFields()[info.fieldName];
  if (!definition) throw new RangeError(`${info.parentType.name} has no field ${info.fieldName}`);
  return new SelectedField(planner, String(info.path.key), definition, info.fieldNodes);
}

function rowLoader<Plan extends KeyedPlan>(
  request: RequestState,
  info: GraphQLResolveInfo,
  plan: Plan,
): DataLoader<KeyValues, Loaded<Plan>> {
  const { selection } = plan;
  const { model } = selection;
  const idOf = new RowSelection(selection).nodeId();
  const provider = request.caller.backend.providerOf(model);
  const options = { provider, variables: info.variableValues, snapshot: selection.childStatements > 0 };

  async function load(keys: readonly KeyValues[]): Promise<Loaded<Plan>[]> {
    const ids = keys.map((key) => nodeIdOf(model, key));
    const copies = new Map<string, number>();
    for (const id of ids) copies.set(id, (copies.get(id) ?? 0) + 1);
    const condition = keysCondition(selection.dialect, asKey(model.table, model.key), keys);
    const copiesOf = (row: Row): number => copies.get(idOf(row)) ?? 1;
    const rows = await withReader(request, options, (reader) =>
      fetchRows(reader, selection, condition, copiesOf),
    );
    const found = new Map(rows.map((row) => [idOf(row), { plan, row }]));
    const loaded = ids.map((id) => found.get(id) ?? null);
    if (!rows[0] || !isLooseKey(model.table, model.key)) return loaded;
    // Only the database can tell which row has a key that was given in another spelling.
    if (copies.size === 1) return keys.map(() => loaded[0] ?? [...found.values()][0] ?? null);
    for (const [index, key] of keys.entries()) loaded[index] ??= (await load([key]))[0] ?? null;
    return loaded;
  }
  return new DataLoader(load, { cache: false, maxBatchSize: 1000 });
}
