import { asKey } from "../../catalog/key-equality.js";
import type { Locator, Model } from "../../catalog/model.js";
import { lockRows, sightOf } from "../../edits/lock-rows.js";
import { refusal } from "../../edits/refusal.js";
import { runEdit } from "../../edits/run-edit.js";
import type { Writer } from "../../edits/writer.js";
import { rootAlias } from "../../providers/statement.js";
import { dialectOf } from "../../reads/conditions.js";
import { locatorColumns, locatorCondition, locatorReferences } from "../../reads/locate.js";
import { selectVisible } from "../../reads/select.js";
import { sql, type Sql } from "../../sql/sql.js";
import { LocatorSet } from "./locator-set.js";
import { equalCells, isReferredTo, referrerAlias } from "../../reads/links.js";
import { isSameTable, type Referrer } from "./referrers.js";

const batchRows = 1000;

/** Deletes the rows that were there before a load and that it did not match. A created row is never at risk. */
export class Replacement {
  readonly #before = new LocatorSet();

  constructor(
    private readonly writer: Writer,
    private readonly model: Model,
    private readonly referrers: readonly Referrer[],
    private readonly allowCascade: boolean,
  ) {}

  async start(): Promise<void> {
    const { writer, model } = this;
    const list = locatorReferences(dialectOf(writer.caller, model), model);
    const statement = selectVisible(writer.caller, model, { list }, sightOf(writer.caller, model, "update"));
    for await (const rows of writer.transaction.stream(statement, batchRows)) {
      for (const locator of rows) this.#before.add(locator);
    }
  }

  /** False if the load has written this row before. */
  keep(locator: Locator): boolean {
    return this.#before.flag(locator);
  }

  /** Gives the number of rows deleted. */
  async finish(): Promise<number> {
    // Rows that may refer to each other must go in one statement, at whose end their keys are checked.
    const size = this.referrers.some(({ isSelf }) => isSelf) ? Infinity : batchRows;
    let deleted = 0;
    for (const batch of this.#before.unflagged(size)) deleted += await this.#delete(batch);
    return deleted;
  }

  #located(locators: readonly Locator[]): Sql {
    return locatorCondition(dialectOf(this.writer.caller, this.model), this.model, locators);
  }

  async #delete(batch: readonly Locator[]): Promise<number> {
    const { writer, model } = this;
    const lock = await lockRows(writer, model, {
      operation: "delete",
      condition: this.#located(batch),
      finds: "all",
    });
    const { rows } = lock;
    if (rows.length === 0) return 0;
    if (!this.allowCascade) await this.#checkCascades(this.#located(rows.map(({ locator }) => locator)));
    const { count } = await runEdit(writer, { kind: "locked", model, lock });
    // SQLite does not count a row that its parent's cascade reached first.
    return this.referrers.some(({ isSelf, foreignKey }) => isSelf && foreignKey.onDelete === "cascade")
      ? rows.length
      : count;
  }

  async #checkCascades(doomed: Sql): Promise<void> {
    const { writer, model } = this;
    const dialect = dialectOf(writer.caller, model);
    const doomedRows = (condition: Sql, limit?: number): Sql =>
      dialect.select({ table: model.table, list: [sql`1`], where: [doomed, condition], limit });
    const columns = [...asKey(model.table, model.key), ...locatorColumns(model).slice(model.key.length)];
    const isReferrer = equalCells(
      dialect,
      rootAlias,
      columns,
      locatorReferences(dialect, model, referrerAlias),
    );
    for (const referrer of this.referrers) {
      const { foreignKey, isSelf, table } = referrer;
      if (foreignKey.onDelete === "refuse") continue;
      const stays = isSelf ? sql`not exists (${doomedRows(isReferrer)})` : undefined;
      const referredTo = doomedRows(isReferredTo(dialect, model.table, referrer, stays), 1);
      if ((await writer.transaction.rows(referredTo)).length === 0) continue;
      const known = [...writer.caller.view.models.values()].find((view) =>
        isSameTable(view.model.table, table),
      );
      const effect = foreignKey.onDelete === "cascade" ? "delete" : "change";
      throw refusal(
        "FOREIGN_KEY",
        `Deleting the missing rows of ${model.name} would cascade: it would also ${effect} rows of ${known?.model.name ?? "another table"}. To allow that, give --allow-cascade.`,
      );
    }
  }
}
