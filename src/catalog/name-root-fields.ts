import { byColumns, servedColumns, type ColumnDraft, type ModelDraft } from "./draft-model.js";
import type { Claim } from "./naming/claim.js";
import type { NameBook } from "./naming/name-book.js";
import { reservedQueryNames } from "./reserved-names.js";

export interface RootFields {
  readonly connectionName: string;
  readonly rowName?: string;
  readonly lookups: readonly { readonly fieldName: string; readonly columns: readonly ColumnDraft[] }[];
}

function rootClaim({ served }: ModelDraft, what: string, keySuffix: string, wanted: string): Claim {
  const keys = served.keys.map((key) => key + keySuffix);
  return { kind: what, owner: `${what} of the ${served.owner}`, keys, wanted, suffix: "Row" };
}

/** The unique keys that are served whole, each once, without the model's own key. */
function uniqueKeysOf(model: ModelDraft): ColumnDraft[][] {
  const identify = (columns: readonly ColumnDraft[]) => String(columns.map(({ name }) => name).sort());
  const seen = new Set(["", identify(model.key)]);
  const { primaryKey, uniqueKeys } = model.served.table;
  return [primaryKey, ...uniqueKeys].flatMap((names) => {
    const columns = servedColumns(model, [...new Set(names)]) ?? [];
    if (seen.has(identify(columns))) return [];
    seen.add(identify(columns));
    return [columns];
  });
}

function claimsOf(model: ModelDraft) {
  const { kind, table } = model.served;
  const connection = rootClaim(model, "connection", ":connection", model.plural);
  if (kind === "query") {
    return {
      model,
      connection: { ...connection, fixed: { name: table.name, path: model.path } },
      lookups: [],
    };
  }
  const lookups = uniqueKeysOf(model).map((columns) => {
    const names = columns.map(({ info }) => info.name);
    const what = `lookup by ${JSON.stringify(names)}`;
    return {
      columns,
      claim: rootClaim(model, what, `:row(${names.join(",")})`, model.singular + byColumns(columns)),
    };
  });
  const row = model.key.length > 0 ? rootClaim(model, "lookup", ":row", model.singular) : undefined;
  return { model, connection, row, lookups };
}

export function nameRootFields(models: readonly ModelDraft[], book: NameBook): Map<ModelDraft, RootFields> {
  const scope = book.openScope("Query", reservedQueryNames);
  const claimed = models.map(claimsOf);
  scope.assign(
    claimed.map(({ connection }) => connection),
    claimed.flatMap(({ row }) => row ?? []),
    claimed.flatMap(({ lookups }) => lookups.map(({ claim }) => claim)),
  );
  return new Map(
    claimed.map(({ model, connection, row, lookups }) => [
      model,
      {
        connectionName: scope.nameOf(connection),
        rowName: row && scope.nameOf(row),
        lookups: lookups.map(({ claim, columns }) => ({ fieldName: scope.nameOf(claim), columns })),
      },
    ]),
  );
}
