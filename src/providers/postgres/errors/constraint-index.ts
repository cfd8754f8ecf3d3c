import type pg from "pg";
import { identifier } from "../../../sql/sql.js";
import type { Violation } from "../../constraint-error.js";
import type { Assignment, Intent } from "../../statement.js";
import type { CatalogRows, RelationRow } from "../schema/catalog-queries.js";
import { quotedName } from "../schema/column-type.js";
import type { TypeCatalog } from "../schema/type-catalog.js";
import { failedParameter } from "./failed-parameter.js";

interface TypedColumn {
  readonly name: string;
  /** The quoted names of its type and of all that this is built on. */
  readonly types: readonly string[];
}

/** Finds the columns that an error is about. Its own detail names them too, but in the server's language. */
export class ConstraintIndex {
  /** By quoted name; a partition leads to its root. */
  readonly #tables = new Map<string, RelationRow>();
  readonly #constraints = new Map<string, readonly string[]>();
  readonly #columns = new Map<string, TypedColumn[]>();

  constructor(rows?: CatalogRows, types?: TypeCatalog) {
    if (!rows || !types) return;
    const relations = new Map(rows.relations.map((relation) => [relation.oid, relation]));
    for (const relation of rows.relations) {
      this.#tables.set(quotedName(relation), relation);
      this.#columns.set(relation.oid, []);
    }
    const indexes = rows.indexes.map((index) => ({
      ...index,
      columns: (index.mentioned ?? index.columns).filter((column) => column !== null),
    }));
    for (const { relation, schema, table, name, columns } of [...indexes, ...rows.constraints]) {
      const root = relations.get(relation);
      if (root) this.#tables.set(identifier(schema, table).text, root);
      this.#constraints.set(identifier(schema, table, name).text, columns);
    }
    const typeNames = new Map<string, readonly string[]>();
    for (const type of new Set(rows.columns.map((column) => column.type))) {
      const { domains, base } = types.lineage(type);
      const itemDomains = base.item === null ? [] : types.lineage(base.item).domains;
      typeNames.set(type, [...domains, base, ...itemDomains].map(quotedName));
    }
    for (const { relation, name, type } of rows.columns) {
      this.#columns.get(relation)?.push({ name, types: typeNames.get(type) ?? [] });
    }
  }

  locate(error: pg.DatabaseError, intent: Intent | undefined): Violation {
    const { schema = "", table, column, constraint } = error;
    if (table === undefined) return this.#locateByType(error, intent);
    // A child table has its parent's checks under the same names, and the edit was of the parent.
    const parent = error.code === "23514" && intent?.table?.subtableAddress ? intent.table : undefined;
    const inherited =
      parent && this.#constraints.get(identifier(parent.schema ?? "", parent.name, constraint ?? "").text);
    if (inherited) return { schema: parent.schema, table: parent.name, columns: inherited, constraint };
    const root = this.#tables.get(identifier(schema, table).text);
    const columns =
      column === undefined
        ? this.#constraints.get(identifier(schema, table, constraint ?? "").text)
        : [column];
    return { schema: root?.schema ?? schema, table: root?.name ?? table, columns: columns ?? [], constraint };
  }

  /** A domain's refusal names only the domain, and a malformed value only its parameter. */
  #locateByType(error: pg.DatabaseError, intent: Intent | undefined): Violation {
    const { schema = "", dataType, constraint } = error;
    const { table, values } = intent ?? {};
    const relation = table && values && this.#tables.get(identifier(table.schema ?? "", table.name).text);
    if (!relation) return { columns: [], constraint };
    const place = { schema: relation.schema, table: relation.name, constraint };
    if (dataType === undefined) return { ...place, columns: columnAt(values, failedParameter(error)) };
    const type = identifier(schema, dataType).text;
    const ofType = this.#columns.get(relation.oid)?.filter(({ types }) => types.includes(type)) ?? [];
    const written = ofType.filter(({ name }) => values.some(({ column }) => column.info.name === name));
    return { ...place, columns: (written.length > 0 ? written : ofType).map(({ name }) => name) };
  }
}

/** The column, if any, whose value is bound at `position`. A write binds its values first, and in order. */
function columnAt(values: readonly Assignment[], position = 0): string[] {
  const bound = values.flatMap(({ column, value }) => value?.values.map(() => column.info.name) ?? []);
  return bound.slice(position - 1, position);
}
