import { limitExceeded } from "../config/limits.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { filterCondition } from "../reads/conditions.js";
import { allOf } from "../sql/conditions.js";
import { deleteLocked, draftDelete } from "./delete-rows.js";
import type { WhereEdit, Written } from "./edit.js";
import { lockRows, writable } from "./lock-rows.js";
import { refusal } from "./refusal.js";
import { draftUpdate, updateLocked } from "./update-rows.js";
import type { Writer } from "./writer.js";

/** Updates or deletes the rows that match, among those that the role may change. */
export async function editWhere(writer: Writer, edit: WhereEdit): Promise<Written> {
  const { model, atMost } = edit;
  const { limits } = writer.caller.backend;
  if (atMost < 0) throw new RowgateError("BAD_INPUT", "In atMost: expected zero or a positive whole number.");
  const operation = edit.kind === "updateWhere" ? "update" : "delete";
  const draft = operation === "update" ? draftUpdate(writer, edit) : draftDelete(writer, model);
  const filter = filterCondition(writer.caller, model, edit.where, { strict: true });
  const condition = allOf([filter, writable(writer, model, operation)]);
  const limit = Math.min(atMost, limits.maxRows) + 1;
  const rows = await lockRows(writer, model, { operation, condition, limit });
  if (rows.length > atMost) {
    throw refusal("TOO_MANY", `More than ${atMost} rows match. Narrow the filter, or raise atMost.`);
  }
  if (rows.length > limits.maxRows)
    throw limitExceeded(limits, "maxRows", "Too many rows match to edit at once");
  const count =
    operation === "update"
      ? (await updateLocked(writer, draft, rows)).length
      : await deleteLocked(writer, draft, rows);
  return { model, count };
}
