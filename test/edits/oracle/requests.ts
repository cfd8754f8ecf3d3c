import { isDeepStrictEqual } from "node:util";
import { columnsOf, type Row, type Schema } from "./generate-schema.js";
import type { Edit, Step } from "./generate-steps.js";
import type { Outcome, Problem, StepOutcome } from "./plain-sql.js";

/**
 * The ways to ask for one step. A form that cannot say the step gives way to the nearest one that can.
 *
 * - single: a mutation that selects `row`.
 * - locked: the same with `expect`. A create, which has none, leaves `row` out instead.
 * - batch: `applyEdits`.
 * - bulk: an import, or else a mutation that leaves `row` out.
 */
export const forms = ["single", "locked", "batch", "bulk"] as const;
export type Form = (typeof forms)[number];

export type Client = (path: string, contentType: string, body: string) => Promise<any>;

export interface Request {
  readonly text: string;
  send(client: Client): Promise<object>;
  /** What plain SQL implies. `actual` only chooses where several answers are right. */
  expected(actual: any): object;
}

export function requestFor(schema: Schema, step: Step, plain: StepOutcome, form: Form): Request {
  const [first, second] = step.edits as [Edit, Edit?];
  if (step.isUpsertFile || (form === "bulk" && isAllCreates(step))) return importRequest(schema, step, plain);
  const expects = form === "locked";
  const selectsRow =
    form !== "bulk" && !(expects && first.kind === "create") && schema.served.includes("select");
  const isBatch = second !== undefined || (form === "batch" && !first.kind.endsWith("Where"));
  return (isBatch ? batchRequest : mutationRequest)(schema, step, plain, { expects, selectsRow });
}

export function isAllCreates({ edits }: Step): boolean {
  return edits.every(({ kind }) => kind === "create");
}

interface Options {
  readonly expects: boolean;
  readonly selectsRow: boolean;
}

function graphqlValue(value: unknown): string {
  return JSON.stringify(value).replaceAll(/"(\w+)":/g, "$1: ");
}

function argumentsOf(edit: Edit, outcome: Outcome, expects: boolean): string {
  switch (edit.kind) {
    case "create":
      return `input: ${graphqlValue(edit.values)}`;
    case "upsert":
      return `input: ${graphqlValue(edit.values)}, on: [${edit.on.join(", ")}]`;
    case "update":
    case "delete": {
      const expect = expects || edit.stale ? outcome.expect : undefined;
      return graphqlValue({ key: edit.key, set: edit.values, expect }).slice(1, -1);
    }
    case "updateWhere":
    case "deleteWhere":
      return graphqlValue({ where: edit.where.filter, set: edit.values, atMost: edit.atMost }).slice(1, -1);
  }
}

function fieldOf({ model }: Schema, { kind }: Edit): string {
  return kind.endsWith("Where") ? kind.replace("Where", `${model}Where`) : kind + model;
}

/** The manual gives no order to the problems of one edit. */
function inOrder<Item extends Problem & { edit?: number | null }>(problems: readonly Item[]): Item[] {
  const rank = ({ edit, fields }: Item) => `${edit} ${fields.join()}`;
  return problems.toSorted((a, b) => rank(a).localeCompare(rank(b)));
}

function graphqlRequest(field: string, expected: Request["expected"]): Request {
  const text = `mutation { answer: ${field} }`;
  return {
    text,
    expected,
    async send(client) {
      const { data, errors } = await client("/graphql", "application/json", JSON.stringify({ query: text }));
      return errors ? { graphqlErrors: errors } : { ...data.answer, errors: inOrder(data.answer.errors) };
    },
  };
}

/** Where rows share the key that finds an edit's row, any of them is right. */
function rowOf({ rows = [] }: Outcome, actual: unknown): Row | null {
  return rows.find((row) => isDeepStrictEqual(row, actual)) ?? rows[0] ?? null;
}

/** Version 1 of a node id, which every release must keep. */
function nodeIdOf({ model, key }: Schema, row: Row): string {
  const parts = [1, model, ...key.map((column) => String(row[column]))];
  return Buffer.from(JSON.stringify(parts)).toString("base64url");
}

function mutationRequest(schema: Schema, step: Step, plain: StepOutcome, options: Options): Request {
  const [edit, outcome] = [step.edits[0]!, plain.outcomes[0]!];
  const errors = inOrder(plain.atCommit ? [plain.atCommit] : outcome.problems);
  const isSaved = errors.length === 0;
  const request = (selection: string, expected: (actual: any) => object) =>
    graphqlRequest(
      `${fieldOf(schema, edit)}(${argumentsOf(edit, outcome, options.expects)}, dryRun: ${step.dryRun}) { ${selection} errors { code fields } }`,
      (actual) => ({ ...expected(actual), errors }),
    );
  if (edit.kind === "delete")
    return request("deletedNodeId", () => ({ deletedNodeId: isSaved ? nodeIdOf(schema, edit.key) : null }));
  if (edit.kind.endsWith("Where")) return request("count", () => ({ count: isSaved ? outcome.count : 0 }));
  if (!options.selectsRow) return request("", () => ({}));
  return request(`row { ${columnsOf(schema).join(" ")} }`, (actual) => ({
    row: isSaved ? rowOf(outcome, actual.row) : null,
  }));
}

function batchRequest(schema: Schema, step: Step, plain: StepOutcome, options: Options): Request {
  const { outcomes, atCommit } = plain;
  const edits = step.edits.map((edit, index) => {
    const fields =
      edit.kind === "create"
        ? graphqlValue(edit.values)
        : `{ ${argumentsOf(edit, outcomes[index]!, options.expects)} }`;
    return `{ ${fieldOf(schema, edit)}: ${fields} }`;
  });
  // The first refusal stops the batch, which also lists the bad values of the edits after it.
  const stop = outcomes.findIndex(({ problems }) => problems.length > 0);
  const errors = atCommit
    ? [{ ...atCommit, edit: edits.length === 1 ? 0 : null }]
    : outcomes.flatMap(({ problems, hasBadValues }, edit) =>
        edit === stop || hasBadValues ? problems.map((problem) => ({ ...problem, edit })) : [],
      );
  const selectsRows = options.selectsRow && schema.key.length > 0;
  const selection = selectsRows ? `rows { ... on ${schema.model} { ${columnsOf(schema).join(" ")} } }` : "";
  return graphqlRequest(
    `applyEdits(edits: [${edits.join(", ")}], dryRun: ${step.dryRun}) { ${selection} errors { code fields edit } }`,
    (actual) => {
      const rows =
        errors.length > 0 ? [] : outcomes.map((outcome, index) => rowOf(outcome, actual.rows?.[index]));
      return { ...(selectsRows && { rows }), errors: inOrder(errors) };
    },
  );
}

function importRequest(schema: Schema, step: Step, { outcomes, atCommit }: StepOutcome): Request {
  const [first] = step.edits;
  const mode = first?.kind === "upsert" ? `upsert&on=${first.on.join()}` : "append";
  const path = `/import/${schema.model}?format=ndjson&mode=${mode}&dryRun=${step.dryRun}`;
  const file = step.edits.map(({ values }) => `${JSON.stringify(values)}\n`).join("");
  const faults = atCommit
    ? [{ ...atCommit, edit: null }]
    : outcomes.flatMap(({ problems }, edit) => problems.map((problem) => ({ ...problem, edit })));
  const created = outcomes.filter(({ command }) => command === "insert").length;
  const unchanged = outcomes.filter(({ isUnchanged }) => isUnchanged).length;
  return {
    text: `POST ${path}\n${file}`,
    expected: () =>
      faults.length > 0
        ? { faults: inOrder(faults) }
        : { created, updated: outcomes.length - created - unchanged, unchanged },
    async send(client) {
      const { faults, errors, created, updated, unchanged } = await client(
        path,
        "application/x-ndjson",
        file,
      );
      if (!faults) return errors ? { errors } : { created, updated, unchanged };
      const problems = faults.map(({ code, column, line }) => ({
        code,
        fields: column?.split(", ") ?? [],
        edit: line ? line - 1 : null,
      }));
      return { faults: inOrder(problems) };
    },
  };
}
