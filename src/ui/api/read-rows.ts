import { typeName } from "../../values/codecs.js";
import { apiError } from "./api-error.js";
import type { Client, Variables } from "./client.js";
import type { Model } from "./models.js";
import { rowShape, type Row, type RowShape, type WireRow } from "./row.js";

/** Which rows of a model, in which order. */
export interface RowQuery {
  readonly where?: Variables;
  readonly orderBy?: readonly Variables[];
  readonly params?: Variables;
}

export type PageRange = { first: number; after?: string; offset?: number } | { last: number; before: string };

export interface Page {
  readonly rows: readonly Row[];
  readonly hasNextPage: boolean;
  readonly startCursor: string | null;
  readonly endCursor: string | null;
  /** About stored values that their types cannot carry. */
  readonly warnings: readonly string[];
}

export interface Argument {
  readonly type: string;
  readonly value: unknown;
}

/** A document of one field, aliased `result`, with a variable for each argument that has a value. */
export function operation(
  kind: "query" | "mutation",
  field: string,
  args: Readonly<Record<string, Argument>>,
  selection: string,
): [string, Variables] {
  const given = Object.entries(args).filter(([, { value }]) => value !== undefined);
  const list = (parts: string[]): string => (parts.length > 0 ? `(${parts.join(", ")})` : "");
  const declared = list(given.map(([name, { type }]) => `$${name}: ${type}`));
  const passed = list(given.map(([name]) => `${name}: $${name}`));
  return [
    `${kind} ${declared} { result: ${field}${passed} { ${selection} } }`,
    Object.fromEntries(given.map(([name, { value }]) => [name, value])),
  ];
}

function connection(model: Model, query: RowQuery, range: Variables, selection: string): [string, Variables] {
  if (model.connectionField === null) throw apiError("FORBIDDEN", `You may not read ${model.title}.`);
  const paging = Object.entries(range).map(
    ([name, value]) => [name, { type: typeof value === "number" ? "Int" : "String", value }] as const,
  );
  const args = {
    params: { type: `${model.paramsType ?? ""}!`, value: model.paramsType ? query.params : undefined },
    where: { type: `${model.name}Filter`, value: query.where },
    orderBy: { type: `[${model.name}OrderBy!]`, value: query.orderBy?.length ? query.orderBy : undefined },
    ...Object.fromEntries(paging),
  };
  return operation("query", model.connectionField, args, selection);
}

export async function readPage(
  client: Client,
  model: Model,
  { query, range, shape = rowShape(client, model) }: { query: RowQuery; range: PageRange; shape?: RowShape },
  signal?: AbortSignal,
): Promise<Page> {
  const selection = `nodes { ${shape.selection} } pageInfo { hasNextPage startCursor endCursor }`;
  const { data, errors } = await client.execute<{
    result: { nodes: WireRow[]; pageInfo: Omit<Page, "rows" | "warnings"> };
  }>(...connection(model, query, range, selection), signal);
  const { nodes, pageInfo } = data.result;
  return {
    ...pageInfo,
    rows: nodes.map((node) => shape.read(node)),
    warnings: errors.map(({ message }) => message),
  };
}

export async function countRows(
  client: Client,
  model: Model,
  query: RowQuery,
  signal?: AbortSignal,
): Promise<number> {
  const document = connection(model, { ...query, orderBy: undefined }, {}, "totalCount");
  return (await client.request<{ result: { totalCount: number } }>(...document, signal)).result.totalCount;
}

export async function readRow(client: Client, model: Model, key: Variables): Promise<Row> {
  if (model.rowField === null)
    throw apiError("FORBIDDEN", `A row of ${model.title} cannot be read by its key.`);
  const args = model.row.holders
    .filter(({ id }) => model.key.includes(id))
    .map(({ id, type }) => [id, { type: `${typeName(type)}!`, value: key[id] ?? null }] as const);
  const shape = rowShape(client, model);
  const { result } = await client.request<{ result: WireRow | null }>(
    ...operation("query", model.rowField, Object.fromEntries(args), shape.selection),
  );
  if (!result) throw apiError("NOT_FOUND", `No ${model.name} has this key. It may have been deleted.`);
  return shape.read(result);
}
