import type { Caller } from "../backend/caller.js";
import { knowsField } from "../access/role-view.js";
import type { Column, Model, Relation } from "../catalog/model.js";
import { ConstraintError } from "../providers/constraint-error.js";
import type { Session } from "../providers/session.js";
import { rootAlias, type Select } from "../providers/statement.js";
import { cellsLink, relationLink } from "../reads/links.js";
import type { Condition } from "../sql/conditions.js";
import { sql } from "../sql/sql.js";
import type { Draft } from "./draft.js";
import { Refusal, type EditProblem } from "./refusal.js";

/**
 * Turns the database's refusal of a draft into one with fields, the same on both engines. `rows` are those
 * that it was to update or delete. Other errors pass.
 */
export async function explain(
  { caller, transaction }: { readonly caller: Caller; readonly transaction: Session },
  draft: Draft,
  rows: Condition | undefined,
  error: unknown,
): Promise<unknown> {
  if (!(error instanceof ConstraintError)) return error;
  const { model, operation } = draft;
  if (error.code !== "FOREIGN_KEY") return new Refusal([describe(caller, model, error)]);
  const changed = operation === "delete" ? [...model.columns.values()] : draft.columns;
  const suspects = [...model.relations.values()].filter(
    ({ foreignKey, kind, columns }) =>
      foreignKey &&
      (kind === "parent"
        ? operation === "create" || (operation === "update" && overlap(columns, changed))
        : operation !== "create" && overlap(columns, changed)),
  );
  const relation =
    error.violation.table === undefined
      ? await firstBroken(transaction, draft, rows, suspects)
      : suspects.find((suspect) => isNamed(model, suspect, error));
  return new Refusal([relation ? describeLink(caller, model, relation) : describe(caller, model, error)]);
}

/** The database refuses a lock for want of a grant. Other errors pass. */
export function explainLock(caller: Caller, model: Model, error: unknown): unknown {
  return error instanceof ConstraintError ? new Refusal([describe(caller, model, error)]) : error;
}

/** A deferred constraint names no edit, so the models that were written are the only clue. */
export function explainAtCommit(
  caller: Caller,
  touched: ReadonlyMap<Model, number | undefined>,
  error: ConstraintError,
): Refusal {
  const links = [...touched.keys()]
    .flatMap((model) => [...model.relations.values()].map((relation) => ({ model, relation })))
    .filter(({ model, relation }) => error.code === "FOREIGN_KEY" && isNamed(model, relation, error));
  const link = links.find(({ relation }) => relation.kind === "parent") ?? links[0];
  const model = link?.model ?? [...touched.keys()].find((candidate) => isTable(candidate, error));
  const problem = link ? describeLink(caller, link.model, link.relation) : describe(caller, model, error);
  return new Refusal([{ ...problem, edit: model && touched.get(model) }]);
}

/** SQLite does not say which foreign key failed, but its transaction survives, so it can be asked. */
async function firstBroken(
  session: Session,
  draft: Draft,
  rows: Condition | undefined,
  suspects: Relation[],
): Promise<Relation | undefined> {
  const { dialect, model } = draft;
  const other = sql`other`;
  const one = [sql`1`];
  const exists = async (select: Omit<Select, "list">): Promise<boolean> =>
    (await session.rows(dialect.select({ ...select, list: one, limit: 1 }))).length > 0;
  let untested: Relation | undefined;
  for (const relation of suspects) {
    const target = { table: relation.target.table, alias: other };
    if (relation.kind !== "parent") {
      const refuses =
        relation.foreignKey?.[draft.operation === "update" ? "onUpdate" : "onDelete"] === "refuse";
      const referrers = dialect.select({
        ...target,
        list: one,
        where: [relationLink(dialect, relation, rootAlias, other)],
      });
      if (
        rows &&
        refuses &&
        (await exists({ table: model.table, where: [rows, sql`exists (${referrers})`] }))
      )
        return relation;
      continue;
    }
    const cells = relation.columns.map((column) => draft.values.get(column)?.cell);
    if (cells.includes(null)) continue;
    if (cells.includes(undefined)) {
      if (rows || relation.columns.some((column) => column.info.default)) untested ??= relation;
      continue;
    }
    const bound = relation.columns.map((column, index) => dialect.storage(column).bind(cells[index] ?? null));
    if (!(await exists({ ...target, where: [cellsLink(dialect, relation, bound, other)] }))) return relation;
  }
  return untested;
}

function describeLink(caller: Caller, model: Model, relation: Relation): EditProblem {
  const { name } = relation.target;
  const known = caller.view.models.has(name);
  const message =
    relation.kind === "parent"
      ? `No such ${known ? name : "related row"} exists.`
      : `${known ? `Rows of ${name}` : "Other rows"} still refer to this ${model.name}. Change or delete them first.`;
  return { code: "FOREIGN_KEY", message, fields: shownFields(caller, model, relation.columns) };
}

function describe(caller: Caller, model: Model | undefined, error: ConstraintError): EditProblem {
  const { code, violation } = error;
  const own = model && (violation.table === undefined || isTable(model, error)) ? model : undefined;
  const columns = [...(own?.columns.values() ?? [])].filter(({ info }) =>
    violation.columns.includes(info.name),
  );
  const fields = own ? shownFields(caller, own, columns) : [];
  if (code === "UNIQUE" && own && fields.length > 0) {
    const what = columns.length > 1 ? "these values" : "this value";
    return { code, fields, message: `Another ${own.name} already has ${what}.` };
  }
  // The provider's message names tables, columns and constraints, which a role may not know of.
  const isOpen = caller.view.unrestricted || code === "REJECTED";
  return {
    code,
    fields,
    message: isOpen ? error.message : (guardedMessages[code] ?? "The database refused this edit."),
  };
}

const guardedMessages: Partial<Record<EditProblem["code"], string>> = {
  UNIQUE: "Another row already has these values.",
  FOREIGN_KEY: "A related row is missing, or other rows still refer to this one.",
  CHECK: "The database's check on this row failed.",
  REQUIRED: "A value is required.",
  INVALID: "The database cannot store this value.",
};

function shownFields({ view }: Caller, model: Model, columns: readonly Column[]): string[] {
  return columns.map(({ name }) => name).filter((name) => knowsField(view.models.get(model.name), name));
}

function isNamed(model: Model, relation: Relation, error: ConstraintError): boolean {
  const columns = relation.foreignKey?.columns;
  const named = error.violation.columns;
  return (
    isTable(relation.kind === "parent" ? model : relation.target, error) &&
    columns?.length === named.length &&
    columns.every((name) => named.includes(name))
  );
}

function isTable({ table }: Model, { violation }: ConstraintError): boolean {
  return table.name === violation.table && table.schema === (violation.schema ?? table.schema);
}

function overlap(left: readonly Column[], right: readonly Column[]): boolean {
  return left.some((column) => right.includes(column));
}
