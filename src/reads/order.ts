import type { Caller } from "../backend/caller.js";
import { asKey } from "../catalog/key-equality.js";
import type { Column, Model } from "../catalog/model.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { suggest } from "../errors/suggest.js";
import type { Storage } from "../providers/dialect.js";
import { rootAlias, type Ordering } from "../providers/statement.js";
import { empty, sql, trusted, type Sql } from "../sql/sql.js";
import { isSortable } from "./comparisons.js";
import { dialectOf } from "./conditions.js";
import { cellReference } from "./links.js";
import { joinVisible } from "./select.js";

export type Direction = Pick<Ordering, "descending" | "nullsFirst">;

const ascending: Direction = { descending: false, nullsFirst: false };

export const directions: ReadonlyMap<string, Direction> = new Map([
  ["ASC", ascending],
  ["DESC", { descending: true, nullsFirst: true }],
  ["ASC_NULLS_FIRST", { descending: false, nullsFirst: true }],
  ["DESC_NULLS_LAST", { descending: true, nullsFirst: false }],
]);

export interface SortTerm extends Ordering {
  /** The field's path from the model, as in `artist.name`. */
  readonly path: string;
  readonly column: Column;
  readonly storage: Storage;
}

export interface Order {
  /** Total, unless the model has neither tie-breakers nor a requested order. */
  readonly terms: readonly SortTerm[];
  /** How many terms at the end only order rows that share a key. A cursor is good without them. */
  readonly subtableTerms: number;
  /** What the terms on related rows need. */
  readonly joins: Sql;
}

/** Reads `orderBy` as the API takes it, and adds what breaks ties. */
export function compileOrder(caller: Caller, model: Model, orderBy: unknown): Order {
  const dialect = dialectOf(caller, model);
  const terms: SortTerm[] = [];
  const aliases = new Map<string, Sql>();
  const key = asKey(model.table, model.key);
  let joins = empty;

  function add(path: string, alias: Sql, column: Column, direction: Direction, isRequested = true): void {
    if (terms.some((term) => term.path === path)) return;
    // Only the key's own index is sure to tell all rows apart.
    const compared = (alias === rootAlias ? key[model.key.indexOf(column)] : undefined) ?? column;
    const storage = dialect.storage(compared);
    const nullable = alias !== rootAlias || column.nullable || column.info.nullable;
    const reference =
      !isRequested && column.info.lacksCollation
        ? cellReference(dialect, alias, column)
        : dialect.reference(alias, compared.info);
    const expression = storage.sortKey(reference);
    terms.push({ path, column, storage, expression, nullable, ...direction });
  }

  function read(owner: Model, alias: Sql, prefix: string, item: unknown): void {
    const [entry, surplus] = typeof item === "object" && item !== null ? Object.entries(item) : [];
    if (!entry || surplus) throw badOrder('Each item names one field, as in [{ "name": "ASC" }].');
    const [name, value] = entry as [string, unknown];
    const view = caller.view.models.get(owner.name);
    const column = view?.read?.columns.get(name);
    if (column && isSortable(column.type)) {
      const direction = directions.get(String(value));
      if (!direction)
        throw badOrder(`The direction of ${name} is one of ${[...directions.keys()].join(", ")}.`);
      add(prefix + name, alias, column, direction);
      return;
    }
    const relation = view?.relations.get(name);
    if (!relation || relation.kind === "children") {
      const hint = column ? "" : suggest(name, view?.read?.columns.keys() ?? []);
      throw badOrder(`${owner.name} cannot be ordered by "${name}".${hint}`);
    }
    let joined = aliases.get(prefix + name);
    if (!joined) {
      aliases.set(prefix + name, (joined = trusted(`o${aliases.size}`)));
      joins = sql`${joins}${joinVisible(caller, relation, alias, joined)}`;
    }
    read(relation.target, joined, `${prefix}${name}.`, value);
  }

  for (const item of [orderBy ?? []].flat()) read(model, rootAlias, "", item);
  // A keyless view keeps its own order; once that is replaced, only its values can break ties.
  const byValues = model.tieBreakers.length === 0 && terms.length > 0;
  const tieBreakers = byValues
    ? [...model.columns.values()].filter((column) => column.type.kind !== "Blob")
    : model.tieBreakers;
  for (const column of tieBreakers) {
    add(model.columns.get(column.name) === column ? column.name : "#", rootAlias, column, ascending, false);
  }
  for (const column of model.subtableAddress) add(`#${column.info.name}`, rootAlias, column, ascending);
  return { terms, joins, subtableTerms: model.subtableAddress.length };
}

export function reversed(terms: readonly SortTerm[]): SortTerm[] {
  return terms.map((term) => ({ ...term, descending: !term.descending, nullsFirst: !term.nullsFirst }));
}

function badOrder(problem: string): RowgateError {
  return new RowgateError("BAD_INPUT", `In orderBy: ${problem}`);
}
