import type { Caller } from "../backend/caller.js";
import type { Column, Model } from "../catalog/model.js";
import type { HookContext, HookValues, ValidateSetHook } from "../config/config.js";
import { detectMimeType, sniffLength } from "../formats/mime-type.js";
import type { Getter, RowSelection } from "../reads/row-selection.js";
import { bindUserSql } from "../sql/user-sql.js";
import { plainValue } from "../values/codecs.js";
import type { Value } from "../values/value-type.js";
import { sameValue } from "./compare-values.js";
import type { Draft } from "./draft.js";
import type { Lock, LockedRow } from "./edit.js";
import { refusal, refuseIfAny, type EditProblem } from "./refusal.js";
import type { Writer } from "./writer.js";

const hooked = new WeakMap<Model, boolean>();

export function hasHooks(model: Model): boolean {
  let found = hooked.get(model);
  if (found === undefined) {
    found = model.validateSet.length > 0 || [...model.columns.values()].some((column) => column.validate);
    hooked.set(model, found);
  }
  return found;
}

/** Selects a locked row as hooks see it. */
export function selectPrevious(
  fields: RowSelection,
  unreadable: ReadonlySet<string>,
): Getter<Promise<Pick<LockedRow, "values" | "previous">>> {
  const all = [...fields.model.columns.values()];
  const columns = all.filter(({ info }) => !unreadable.has(info.name));
  const record = fields.record(columns.filter(({ type }) => type.kind !== "Blob"));
  const blobs = columns
    .filter(({ type }) => type.kind === "Blob")
    .map((column) => ({
      column,
      length: fields.blobLength(column),
      start: fields.blobStart(column, sniffLength),
    }));
  return async (row) => {
    const values = record(row);
    const previous = Object.fromEntries(
      Object.entries(values).map(([name, value]) => [name, plainValue(value)]),
    );
    for (const { column, length, start } of blobs) {
      const bytes = start(row);
      previous[column.name] = bytes && { length: length(row), mimeType: await detectMimeType(bytes) };
    }
    for (const column of all) if (unreadable.has(column.info.name)) withhold(previous, column);
    return { values, previous };
  };
}

/** A hook that needs a value which the database keeps from the role refuses the edit. Others do not. */
function withhold(values: object, { name }: Column): void {
  Object.defineProperty(values, name, {
    get() {
      throw refusal("FORBIDDEN", "A hook needs a field that the database does not let this role read.");
    },
  });
}

/** Runs the hooks for the new row, or for each locked one. Throws all that was refused. */
export async function runHooks(writer: Writer, draft: Draft, lock: Lock | undefined): Promise<void> {
  for (const row of lock?.rows ?? [undefined]) await validate(writer, draft, row);
}

/** The columns' hooks, and then the model's if every field is valid. */
async function validate(writer: Writer, draft: Draft, row: LockedRow | undefined): Promise<void> {
  const { caller } = writer;
  const context: HookContext = {
    values: await valuesAfter(draft, row?.previous),
    previous: row?.previous ?? null,
    changed: draft.columns.filter((column) => changes(draft, column, row)).map(({ name }) => name),
    operation: draft.operation,
    dryRun: writer.dryRun,
    claims: caller.claims,
    query: hookQuery(writer),
  };
  const problems = [...draft.problems];
  for (const column of draft.columns) {
    const value: unknown = context.values[column.name];
    if (!column.validate || value === null || value === undefined) continue;
    const message = await settled(caller, column.validate(value, context));
    if (message) problems.push(asProblem(message, [column.name]));
  }
  refuseIfAny(problems);
  await validateSet(caller, draft.model.validateSet, context);
}

export async function validateSet(
  caller: Caller,
  hooks: readonly ValidateSetHook[],
  context: HookContext,
): Promise<void> {
  const problems: EditProblem[] = [];
  for (const hook of hooks) {
    for (const refused of [await settled(caller, hook(context))].flat()) {
      if (refused) problems.push(asProblem(refused, []));
    }
  }
  refuseIfAny(problems);
}

export function hookQuery({ transaction, watch }: Writer): HookContext["query"] {
  return async (text, params = []) => {
    watch?.ran(text);
    return transaction.records(bindUserSql(text, params));
  };
}

function settled<Result>(caller: Caller, result: Result | Promise<Result>): Result | Promise<Result> {
  return typeof result === "object" && result !== null ? caller.lifetime.race(result) : result;
}

function asProblem(refused: unknown, defaultFields: readonly string[]): EditProblem {
  const { message, fields } = (
    typeof refused === "object" ? refused : { message: refused }
  ) as Partial<EditProblem>;
  if (typeof message !== "string") {
    throw new TypeError("A hook must return nothing, a message, or { message, fields }.");
  }
  return {
    code: defaultFields.length > 0 ? "INVALID" : "REJECTED",
    message,
    fields: fields ?? defaultFields,
  };
}

async function valuesAfter(draft: Draft, previous: HookValues | undefined): Promise<HookValues> {
  if (previous && draft.columns.length === 0) return previous;
  const { blob } = draft;
  const values: Record<string, unknown> = {};
  for (const column of draft.model.columns.values()) {
    const given = draft.values.get(column);
    if (given) values[column.name] = await shownValue(column, given.value);
    else if (column === blob?.column) {
      values[column.name] = { length: blob.contents.length, mimeType: blob.contents.mimeType };
    } else if (column.info.generated) values[column.name] = undefined;
    else if (!previous || draft.defaults.includes(column)) {
      values[column.name] = await shownValue(column, column.info.default ? column.holder.default : null);
    } else if (Object.prototype.propertyIsEnumerable.call(previous, column.name))
      values[column.name] = previous[column.name];
    else withhold(values, column);
  }
  return values;
}

async function shownValue(column: Column, value: Value | null | undefined): Promise<unknown> {
  if (value === undefined) return undefined;
  if (column.type.kind !== "Blob" || typeof value !== "string") return plainValue(value);
  const start = Buffer.from(value.slice(0, 8192), "base64");
  return { length: Buffer.byteLength(value, "base64"), mimeType: await detectMimeType(start) };
}

function changes(draft: Draft, column: Column, row: LockedRow | undefined): boolean {
  const given = draft.values.get(column);
  const before = row?.values[column.name];
  return !given || before === undefined || !sameValue(column, given.value, before);
}
