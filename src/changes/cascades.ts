import type { Caller } from "../backend/caller.js";
import type { Locator, Model } from "../catalog/model.js";
import { tableId, type ForeignKeyInfo } from "../catalog/table-info.js";
import type { Session } from "../providers/session.js";
import { isReferredTo } from "../reads/links.js";
import { locatorCondition } from "../reads/locate.js";
import { sql } from "../sql/sql.js";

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
    const where = [
      locatorCondition(dialect, model, rows),
      isReferredTo(dialect, model.table, { table: child.table, foreignKey: key }),
    ];
    const children = dialect.select({ table: model.table, list: [sql`1`], where, limit: 1 });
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
