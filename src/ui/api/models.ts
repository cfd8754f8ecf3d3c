import type { ValueSet } from "../../sets/value-set.js";
import { apiError } from "./api-error.js";
import { buildSet } from "./build-set.js";
import type { Client } from "./client.js";
import {
  DescribeModelDocument,
  ListModelsDocument,
  type DescribeModelQuery,
  type ListModelsQuery,
} from "./generated.js";

export type ModelSummary = ListModelsQuery["dataModels"][number];

/** A model as the token's role sees it. Its sets are templates: copy one before editing it. */
export interface Model extends Omit<NonNullable<DescribeModelQuery["dataModel"]>, "row" | "params"> {
  readonly row: ValueSet;
  readonly params: ValueSet | undefined;
}

export type Relation = Model["relations"][number];

const described = new WeakMap<Client, Map<string, Promise<Model>>>();

export async function listModels(client: Client): Promise<ModelSummary[]> {
  return (await client.request<ListModelsQuery>(ListModelsDocument.toString())).dataModels;
}

/** Fetches a model's description, once for each client. */
export function describeModel(client: Client, name: string): Promise<Model> {
  const known = described.get(client) ?? new Map<string, Promise<Model>>();
  const model = known.get(name) ?? fetchModel(client, name);
  described.set(client, known.set(name, model));
  model.catch(() => known.delete(name));
  return model;
}

async function fetchModel(client: Client, name: string): Promise<Model> {
  const { dataModel } = await client.request<DescribeModelQuery>(DescribeModelDocument.toString(), { name });
  if (!dataModel) throw apiError("NOT_FOUND", `There is no model "${name}", or you may not use it.`);
  const { row, params, paramsType } = dataModel;
  return { ...dataModel, row: buildSet(row), params: params && paramsType ? buildSet(params) : undefined };
}

/** By the name that the query has in the configuration. */
export async function describeQuery(client: Client, name: string): Promise<Model> {
  const found = (await listModels(client)).find(
    (one) => one.kind === "query" && one.connectionField === name,
  );
  if (!found) throw apiError("NOT_FOUND", `There is no named query "${name}", or you may not use it.`);
  return describeModel(client, found.name);
}

/** A row can be changed only if it can be found again. */
export function mayChange(model: Model, access: "UPDATE" | "DELETE"): boolean {
  return (
    model.key.length > 0 &&
    model.access.includes(access) &&
    (access === "DELETE" || model.updatable.length > 0)
  );
}
