import { ConstraintError } from "../providers/constraint-error.js";
import { pendingName } from "../providers/scratch/dialect.js";
import type { Cell } from "../sql/sql.js";
import { ValueError } from "../values/value-error.js";
import { columnOf } from "./describe-model.js";
import type { ModelCaller } from "./model-caller.js";
import { changedFields, type ChangeWriter } from "./model-change.js";
import type { Field } from "./row-codec.js";

/**
 * Fills in a written row's defaults and then its computed columns, in place. `defaults` gets each default
 * under the name of the pending cell that stood for it. Tells whether there was anything to fill in.
 */
export async function completeRow(
  caller: ModelCaller,
  writer: ChangeWriter,
  { before, after }: { readonly before?: readonly Cell[]; readonly after: Cell[] },
  defaults: Map<string, Cell>,
): Promise<boolean> {
  const { model, codec } = caller.source;
  let isFilled = false;
  async function fill(
    { name, index, column, toCell }: Field,
    part: string,
    give: () => unknown,
  ): Promise<Cell> {
    const given = await caller.call(`${name}.${part}`, give);
    try {
      after[index] = toCell(given);
    } catch (error) {
      throw error instanceof ValueError
        ? codec.fault(`gave a value of another type from ${name}.${part}()`)
        : error;
    }
    if (after[index] === null && !column.info.nullable) {
      throw new ConstraintError("REQUIRED", "A value is required.", { columns: [name] });
    }
    isFilled = true;
    return after[index] ?? null;
  }

  for (const field of codec.fields) {
    const pending = pendingName(after[field.index] ?? null);
    if (pending === undefined) continue;
    const given = columnOf(model, field.name)?.default;
    defaults.set(
      pending,
      await fill(field, "default", () => (typeof given === "function" ? (given as () => unknown)() : given)),
    );
  }
  const changed = changedFields(codec, before, after).map(({ name }) => name);
  for (const field of changed.length > 0 ? codec.fields : []) {
    const compute = columnOf(model, field.name)?.compute;
    if (compute) await fill(field, "compute", () => compute(writer.values(after), changed));
  }
  return isFilled;
}
