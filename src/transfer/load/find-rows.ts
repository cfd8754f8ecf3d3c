import type { Column, Model } from "../../catalog/model.js";
import { inputOf } from "../../edits/create-many.js";
import type { LockedRow } from "../../edits/lock-rows.js";
import type { Writer } from "../../edits/writer.js";
import { aliased, rootAlias } from "../../reads/column-sql.js";
import { dialectOf } from "../../reads/conditions.js";
import { keysCondition } from "../../reads/fetch-rows.js";
import type { KeyValues } from "../../reads/node-id.js";
import { RowSelection } from "../../reads/row-selection.js";
import { Selection } from "../../reads/selection.js";
import { empty, sql } from "../../sql/sql.js";
import type { Value } from "../../values/value-type.js";
import { keyText } from "./key-text.js";

export interface FoundRow extends LockedRow {
  readonly key: string | undefined;
  /** Those of the columns to compare. A stray value is given as its text. */
  readonly values: readonly (Value | null)[];
}

/** The rows that have these values in `key`, whatever the role's rules. With `compared`, they are locked. */
export async function findRows(
  { caller, transaction }: Writer,
  model: Model,
  key: readonly Column[],
  keys: readonly (readonly unknown[])[],
  compared?: readonly Column[],
): Promise<FoundRow[]> {
  if (keys.length === 0) return [];
  const dialect = dialectOf(caller, model);
  const selection = new Selection(model, dialect, caller.view);
  const fields = new RowSelection(selection);
  const locatorOf = fields.rawCells(model.tieBreakers);
  const nodeIdOf = fields.nodeId();
  const [keyGetters = [], getters = []] = [key, compared ?? []].map((columns) =>
    columns.map((column) => fields.lenientValue(column)),
  );
  const condition = keysCondition(
    dialect,
    { ...model, key },
    keys.map((values) => inputOf(key, values) as KeyValues),
  );
  const lock = compared ? dialect.lock(rootAlias) : empty;
  const statement = sql`select ${selection.list({})} from ${aliased(dialect, model, rootAlias)} where ${condition}${lock}`;
  return (await transaction.rows(statement)).map((row) => ({
    key: keyText(
      key,
      keyGetters.map((get) => get(row)),
    ),
    locator: locatorOf(row),
    nodeId: () => nodeIdOf(row),
    values: getters.map((get) => get(row)),
  }));
}
