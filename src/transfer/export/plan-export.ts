import type { Caller } from "../../backend/caller.js";
import type { Column, Model } from "../../catalog/model.js";
import { bindNamedQuery } from "../../edits/named-sql.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { suggest } from "../../errors/suggest.js";
import type { Select } from "../../providers/statement.js";
import { filterCondition } from "../../reads/conditions.js";
import { compileOrder } from "../../reads/order.js";
import { columnFinder } from "../find-column.js";
import type { ExportOptions } from "../options.js";
import { visibleModel } from "../visible-model.js";

/** Which rows and columns to read, checked against the caller's role. */
export interface ExportPlan {
  readonly caller: Caller;
  readonly model: Model;
  readonly columns: readonly Column[];
  readonly rows: Pick<Select, "query" | "joins" | "where" | "orderBy">;
}

export async function planExport(
  caller: Caller,
  modelName: string,
  options: ExportOptions,
): Promise<ExportPlan> {
  const { model, read } = visibleModel(caller, modelName);
  if (!read) throw new RowgateError("FORBIDDEN", `You may not read rows of ${model.name}.`);
  const readable = [...read.columns.values()];
  const columns = options.columns ? chooseColumns(model, readable, options.columns) : readable;
  if (columns.length === 0)
    throw new RowgateError("FORBIDDEN", `You may not read any field of ${model.name}.`);
  const where = [filterCondition(caller, model, options.where)];
  const { joins, terms: orderBy } = compileOrder(caller, model, options.orderBy);
  checkParams(model, options.params ?? {});
  const query = model.query && (await bindNamedQuery(caller, model.query, options.params));
  return { caller, model, columns, rows: { query, joins, where, orderBy } };
}

function chooseColumns(model: Model, readable: readonly Column[], names: readonly string[]): Column[] {
  const find = columnFinder(readable);
  const chosen = new Set<Column>();
  for (const name of names) {
    const [column, other] = find(name);
    if (!column || other) {
      const hint = suggest(
        name,
        readable.map((known) => known.name),
      );
      throw new RowgateError(
        "BAD_INPUT",
        `In columns: ${model.name} has no field ${JSON.stringify(name.slice(0, 200))}.${hint}`,
      );
    }
    if (chosen.has(column)) throw new RowgateError("BAD_INPUT", `In columns: ${column.name} is named twice.`);
    chosen.add(column);
  }
  return [...chosen];
}

function checkParams({ name, query }: Model, params: object): void {
  const known = query?.params.holders.map(({ id }) => id) ?? [];
  const unknown = Object.keys(params).find((param) => !known.includes(param));
  if (unknown === undefined) return;
  const shown = JSON.stringify(unknown.slice(0, 200));
  throw new RowgateError(
    "BAD_INPUT",
    `In params: ${name} has no parameter ${shown}.${suggest(unknown, known)}`,
  );
}
