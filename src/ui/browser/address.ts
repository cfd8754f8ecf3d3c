export interface Filter {
  readonly field: string;
  /** One of the API's operators, or `isNull` or `notNull`. */
  readonly operator: string;
  readonly text: string;
}

export interface Sort {
  readonly field: string;
  readonly descending: boolean;
}

/** The page's state, as a bookmark keeps it. It follows the `#`, so no row's value reaches a server's log. */
export interface Address {
  readonly model?: string;
  readonly search?: string;
  readonly filters?: readonly Filter[];
  readonly sorts?: readonly Sort[];
  /** A named query's parameters, as JSON. */
  readonly params?: string;
  /** The key of the row whose form is open, as JSON, or "new". */
  readonly row?: string;
}

export function readAddress(hash: string): Address {
  const [, model, query] = /^#\/(\w+)\??(.*)$/s.exec(hash) ?? [];
  const parts = new URLSearchParams(query);
  return {
    model,
    search: parts.get("search") ?? undefined,
    filters: parts.getAll("filter").map((filter) => {
      const [field = "", operator = "", ...text] = filter.split(":");
      return { field, operator, text: text.join(":") };
    }),
    sorts: parts
      .getAll("sort")
      .map((sort) => ({ field: sort.replace(/^-/, ""), descending: sort.startsWith("-") })),
    params: parts.get("params") ?? undefined,
    row: parts.get("row") ?? undefined,
  };
}

export function hrefOf({ model = "", search, filters = [], sorts = [], params, row }: Address): string {
  const parts = [
    ...Object.entries({ params, search }),
    ...filters.map(({ field, operator, text }) => ["filter", `${field}:${operator}:${text}`]),
    ...sorts.map(({ field, descending }) => ["sort", (descending ? "-" : "") + field]),
    ["row", row],
  ].filter((part): part is [string, string] => Boolean(part[1]));
  const query = new URLSearchParams(parts).toString().replaceAll("%3A", ":");
  return `#/${model}${query && `?${query}`}`;
}

/** `replace` keeps a step such as one typed letter out of the history. */
export function go(address: Address, replace = false): void {
  location[replace ? "replace" : "assign"](hrefOf(address));
}
