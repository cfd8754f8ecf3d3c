import type { Locator, Model } from "../../catalog/model.js";
import { deleteLocked, draftDelete } from "../../edits/delete-rows.js";
import { lockRows, visibleForWrite, writable } from "../../edits/lock-rows.js";
import { refusal } from "../../edits/refusal.js";
import type { Writer } from "../../edits/writer.js";
import { aliased, reference, rootAlias } from "../../reads/column-sql.js";
import { dialectOf } from "../../reads/conditions.js";
import { locatorCondition } from "../../reads/fetch-rows.js";
import { allOf, where } from "../../sql/conditions.js";
import { join, sql, type Sql } from "../../sql/sql.js";
import { LocatorSet } from "./locator-set.js";
import { isReferredTo, isSameTable, type Referrer } from "./referrers.js";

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
    const list = join(model.tieBreakers.map((column) => reference(rootAlias, column)));
    const statement = sql`select ${list} from ${this.#table}${where(visibleForWrite(writer, model, "update"))}`;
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

  get #table(): Sql {
    return aliased(dialectOf(this.writer.caller, this.model), this.model, rootAlias);
  }

  #located(locators: readonly Locator[]): Sql {
    return locatorCondition(dialectOf(this.writer.caller, this.model), this.model, locators);
  }

  async #delete(batch: readonly Locator[]): Promise<number> {
    const { writer, model } = this;
    const condition = allOf([this.#located(batch), writable(writer, model, "delete")]);
    const rows = await lockRows(writer, model, { operation: "delete", condition, limit: batch.length + 1 });
    if (rows.length === 0) return 0;
    if (!this.allowCascade) await this.#checkCascades(this.#located(rows.map(({ locator }) => locator)));
    const count = await deleteLocked(writer, draftDelete(writer, model), rows);
    // SQLite does not count a row that its parent's cascade reached first.
    return this.referrers.some(({ isSelf, foreignKey }) => isSelf && foreignKey.onDelete === "cascade")
      ? rows.length
      : count;
  }

  async #checkCascades(doomed: Sql): Promise<void> {
    const { writer, model } = this;
    const keyOf = (alias: Sql): Sql => join(model.tieBreakers.map((column) => reference(alias, column)));
    for (const referrer of this.referrers) {
      const { foreignKey, isSelf, table } = referrer;
      if (foreignKey.onDelete === "refuse") continue;
      const stays = sql`not exists (select 1 from ${this.#table} where ${doomed} and (${keyOf(rootAlias)}) = (${keyOf(sql`referrer`)}))`;
      const filter = where(doomed, isReferredTo(referrer, isSelf ? stays : undefined));
      if ((await writer.transaction.rows(sql`select 1 from ${this.#table}${filter} limit 1`)).length === 0)
        continue;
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
