import type { Caller } from "../backend/caller.js";
import type { Locator, Model } from "../catalog/model.js";
import { tableId, type ForeignKeyInfo } from "../catalog/table-info.js";
import type { Session } from "../providers/provider.js";
import { aliased, rootAlias } from "../reads/column-sql.js";
import { locatorCondition } from "../reads/fetch-rows.js";
import { allOf } from "../sql/conditions.js";
import { identifier, sql } from "../sql/sql.js";

/** The models in which foreign keys will delete or change rows when these ones are deleted. */
export async function deleteCascades(
  { backend, identity }: Caller,
  session: Session,
  model: Model,
  rows: readonly Locator[],
): Promise<Model[]> {
  const { dialect } = backend.provider;
  const affected: Model[] = [];
  for (const [child, key] of referencesTo([...backend.catalog.models.values()], model)) {
    if (key.onDelete === "refuse") continue;
    const link = key.columns.map(
      (column, index) =>
        sql`${rootAlias}.${identifier(key.targetColumns[index] ?? "")} = c.${identifier(column)}`,
    );
    const children = sql`select 1 from ${aliased(dialect, model, rootAlias)}
      join ${aliased(dialect, child, sql`c`)} on ${allOf(link)} where ${locatorCondition(dialect, model, rows)} limit 1`;
    // A cascade also reaches the rows that a policy hides from the writer.
    if (identity || (await session.rows(children)).length > 0) affected.push(child);
  }
  return affected;
}

/** The foreign keys of `models` that refer to `parent`. */
export function referencesTo(models: readonly Model[], parent: Model): [Model, ForeignKeyInfo][] {
  const id = tableId(parent.table);
  return models.flatMap((child) =>
    child.table.foreignKeys
      .filter(({ target }) => tableId(target) === id)
      .map((key): [Model, ForeignKeyInfo] => [child, key]),
  );
}
