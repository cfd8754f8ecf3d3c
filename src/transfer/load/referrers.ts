import type { Backend } from "../../backend/backend.js";
import type { Model } from "../../catalog/model.js";
import type { ForeignKeyInfo, TableInfo } from "../../catalog/table-info.js";

/** A foreign key that leads to the model. */
export interface Referrer {
  readonly table: TableInfo;
  readonly foreignKey: ForeignKeyInfo;
  readonly isSelf: boolean;
}

type Named = Pick<TableInfo, "schema" | "name">;

export const isSameTable = (left: Named, right: Named): boolean =>
  left.name === right.name && left.schema === right.schema;

/** Asks the database, since the catalog knows nothing of excluded tables, whose rows cascade all the same. */
export async function findReferrers({ provider }: Backend): Promise<(model: Model) => Referrer[]> {
  const { tables } = await provider.introspect();
  return (model) =>
    (model.kind === "table" ? tables : []).flatMap((table) =>
      table.foreignKeys
        .filter(({ target }) => isSameTable(target, model.table))
        .map((foreignKey) => ({ table, foreignKey, isSelf: isSameTable(table, model.table) })),
    );
}
