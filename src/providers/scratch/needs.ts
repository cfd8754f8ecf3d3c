import { bind, join, placeholder, sql, trusted, type Cell, type Sql } from "../../sql/sql.js";
import type { Hints, PageRange } from "../dialect.js";

export interface KeysNeed {
  /** In the source's own names. */
  readonly columns: readonly string[];
  readonly keys: readonly (readonly Cell[])[];
}

/** The rows that a statement's hints say it needs. With neither part, it needs them all. */
export interface Needs {
  readonly page?: PageRange;
  readonly keys: readonly KeysNeed[];
}

// A hint travels through a statement as a bound value, which is known again by its identity.
const pages = new WeakMap<Uint8Array, PageRange>();
const keyLists = new WeakMap<Uint8Array, KeysNeed>();

function carrier<Need>(known: WeakMap<Uint8Array, Need>, need: Need): Sql {
  const cell = Buffer.alloc(1);
  known.set(cell, need);
  return bind(cell);
}

export const hints: Hints = {
  keys(condition, columns, keys) {
    const need = { columns: columns.map(({ info }) => info.name), keys };
    return sql`(${condition} and ${carrier(keyLists, need)} is not null)`;
  },
  page: (range) => sql` limit ${bind(BigInt(range.take))}+0 offset ${carrier(pages, range)}+0`,
};

export function needsOf({ values }: Sql): Needs {
  const carriers = values.filter((cell) => cell instanceof Uint8Array);
  return {
    page: carriers.map((cell) => pages.get(cell)).find((page) => page !== undefined),
    keys: carriers.flatMap((cell) => keyLists.get(cell) ?? []),
  };
}

/** The statement with its page's offset bound, which depends on whether the table holds the earlier rows. */
export function withOffset({ text, values }: Sql, offset: number): Sql {
  const bound = values.map((cell) => (cell instanceof Uint8Array && pages.has(cell) ? BigInt(offset) : cell));
  const parts = text
    .split(placeholder)
    .map((part, index) =>
      index === 0 ? trusted(part) : sql`${bind(bound[index - 1] ?? null)}${trusted(part)}`,
    );
  return join(parts, sql``);
}
