import type { HolderGroup } from "../../sets/groups.js";
import type { Holder } from "../../sets/holder.js";
import { parseValue } from "../../values/codecs.js";
import { stringifyExactJson } from "../../values/exact-json.js";
import type { Value } from "../../values/value-type.js";
import type { Client } from "./client.js";
import type { Model, Relation } from "./models.js";

export type Values = Readonly<Record<string, Value | null>>;

export interface StoredBlob {
  readonly id: string;
  readonly url: string;
  readonly length: number;
  readonly mimeType: string;
}

export interface Row {
  /** Without fields that cannot be read. A blob's bytes are never loaded: it is "" unless it is NULL. */
  readonly values: Values;
  readonly blobs: Readonly<Record<string, StoredBlob | undefined>>;
  /** For the first field of a foreign key, the words that name the row it refers to. */
  readonly labels: Readonly<Record<string, string | undefined>>;
}

export type WireRow = Readonly<Record<string, unknown>>;

/** What to select of a model's rows, and how to read the answer. */
export interface RowShape {
  readonly selection: string;
  read(wire: WireRow): Row;
}

/** Every field that may be read and the names of the parents, or else `only` those fields. */
export function rowShape(client: Client, model: Model, only?: readonly string[]): RowShape {
  const holders = model.row.holders.filter(
    ({ id }) => model.readable.includes(id) && (only?.includes(id) ?? true),
  );
  const parents = only ? [] : model.row.groups.flatMap((group) => labelledParent(model, group));
  const selection = [
    "__typename",
    ...holders.map(({ id, type }) => (type.kind === "Blob" ? `${id} { id url length mimeType }` : id)),
    ...parents.map(({ name, shown }) => `${name} { ${shown.join(" ")} }`),
  ];
  const blobs = holders.filter(({ type }) => type.kind === "Blob");
  return {
    selection: selection.join(" "),
    read: (wire) => ({
      values: Object.fromEntries(
        holders
          .filter(({ id }) => id in wire)
          .map((holder) => [holder.id, readValue(holder, wire[holder.id])]),
      ),
      blobs: Object.fromEntries(blobs.map(({ id }) => [id, readBlob(client, wire[id] as StoredBlob | null)])),
      labels: Object.fromEntries(
        parents.map(({ name, field, shown }) => {
          const parent = wire[name] as Readonly<Record<string, string | null>> | null;
          return [field, parent ? shown.flatMap((one) => parent[one] ?? []).join(" ") : undefined];
        }),
      ),
    }),
  };
}

export function parentOf(model: Model, holders: readonly Holder[]): Relation | undefined {
  return model.relations.find(
    ({ kind, fields }) =>
      kind === "parent" && fields.length === holders.length && holders.every(({ id }) => fields.includes(id)),
  );
}

function labelledParent(
  model: Model,
  { holders, source }: HolderGroup,
): { name: string; field: string; shown: readonly string[] }[] {
  const relation = parentOf(model, holders);
  const [first] = holders;
  const shown = source?.model.shown.filter((name) => !source.referenced.includes(name)) ?? [];
  return relation && first && shown.length > 0 && relation.model === source?.model.name
    ? [{ name: relation.name, field: first.id, shown }]
    : [];
}

function readValue({ type }: Holder, wire: unknown): Value | null {
  if (wire === null || wire === undefined) return null;
  return type.kind === "Blob" ? "" : parseValue(type, wire);
}

let writes = 0;

/** Makes the rows that are read from now on load their blobs afresh. */
export function noteWrite(): void {
  writes++;
}

/** Rebases the blob's URL on the client's endpoint, which may differ from the server's public address. */
function readBlob(client: Client, blob: StoredBlob | null): StoredBlob | undefined {
  if (!blob) return undefined;
  const url = client.url(blob.url.slice(blob.url.lastIndexOf("blobs/")));
  // A blob keeps its URL after a write, so vary the URL or the browser would show the cached picture.
  url.searchParams.set("v", `${blob.length}-${writes}`);
  return { ...blob, url: url.href };
}

export function keyOf(model: Model, values: Values): Values {
  return Object.fromEntries(model.key.map((name) => [name, values[name] ?? null]));
}

/** Undefined for a row that cannot be found by its key. */
export function keyText(model: Model, values: Values): string | undefined {
  const key = keyOf(model, values);
  return model.key.length === 0 || Object.values(key).includes(null) ? undefined : stringifyExactJson(key);
}
