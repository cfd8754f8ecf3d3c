import type { Caller } from "../backend/caller.js";
import type { Column, Model } from "../catalog/model.js";
import type { HookContext, HookValues, ValidateSetHook } from "../config/config.js";
import { detectMimeType } from "../formats/mime-type.js";
import { bindUserSql } from "../sql/user-sql.js";
import { compareValues, plainValue } from "../values/codecs.js";
import { ValueError } from "../values/value-error.js";
import type { Value } from "../values/value-type.js";
import type { Draft } from "./draft.js";
import { refuseIfAny, type EditProblem } from "./refusal.js";
import type { Writer } from "./writer.js";

/** A locked row: its values, and what hooks see of it. */
export interface PreviousRow {
  readonly values: Readonly<Record<string, Value | null>>;
  readonly shown: HookValues;
}

const hooked = new WeakMap<Model, boolean>();

export function hasHooks(model: Model): boolean {
  let found = hooked.get(model);
  if (found === undefined) {
    found = model.validateSet.length > 0 || [...model.columns.values()].some((column) => column.validate);
    hooked.set(model, found);
  }
  return found;
}

/** Runs the columns' hooks, then the model's if every field is valid. Throws all that was refused. */
export async function validate(
  writer: Writer,
  operation: "create" | "update" | "delete",
  draft: Draft,
  previous?: PreviousRow,
): Promise<void> {
  const { caller } = writer;
  const context: HookContext = {
    values: await valuesAfter(draft, previous),
    previous: previous?.shown ?? null,
    changed: draft.columns.filter((column) => changes(draft, column, previous)).map(({ name }) => name),
    operation,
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

async function valuesAfter(draft: Draft, previous: PreviousRow | undefined): Promise<HookValues> {
  if (previous && draft.columns.length === 0) return previous.shown;
  const values: Record<string, unknown> = {};
  for (const column of draft.model.columns.values()) {
    const given = draft.values.get(column);
    if (given) values[column.name] = await shownValue(column, given.value);
    else if (column.info.generated) values[column.name] = undefined;
    else if (previous && !draft.defaults.includes(column)) values[column.name] = previous.shown[column.name];
    else values[column.name] = await shownValue(column, column.info.default ? column.holder.default : null);
  }
  for (const [column, { length, mimeType }] of draft.blobs) values[column.name] = { length, mimeType };
  return values;
}

async function shownValue(column: Column, value: Value | null | undefined): Promise<unknown> {
  if (value === undefined) return undefined;
  if (column.type.kind !== "Blob" || typeof value !== "string") return plainValue(value);
  const start = Buffer.from(value.slice(0, 8192), "base64");
  return { length: Buffer.byteLength(value, "base64"), mimeType: await detectMimeType(start) };
}

function changes(draft: Draft, column: Column, previous: PreviousRow | undefined): boolean {
  const given = draft.values.get(column);
  const before = previous?.values[column.name];
  return !given || before === undefined || !sameValue(column, given.value, before);
}

/** A stray stored value, which is kept as its text, equals nothing. */
export function sameValue(column: Column, left: Value | null, right: Value | null): boolean {
  if (left === null || right === null) return left === right;
  try {
    return compareValues(column.type, left, right) === 0;
  } catch (error) {
    if (error instanceof ValueError || error instanceof SyntaxError) return false;
    throw error;
  }
}
