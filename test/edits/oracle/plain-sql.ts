import type { BareDatabase, Contents, Result } from "./bare-driver.js";
import {
  columnsOf,
  missingOwner,
  only,
  without,
  type Command,
  type Row,
  type Schema,
} from "./generate-schema.js";
import type { Edit, Step } from "./generate-steps.js";
import { insertSql, literal, matching, nameLength } from "./schema-sql.js";

export interface Problem {
  readonly code: string;
  readonly fields: readonly string[];
}

/** What one edit came to, going by plain SQL and the manual. */
export interface Outcome {
  /** Empty if the edit succeeded. */
  problems: readonly Problem[];
  /** Whether the problems are bad values, which need no database to be found. */
  hasBadValues?: boolean;
  /** The statement that the edit was, or that an upsert turned out to be. */
  command?: Command;
  /** The `expect` that a client who had read the row would send, or one that is out of date. */
  expect?: Row;
  /** Whether an import found nothing to write to the row. */
  isUnchanged?: boolean;
  /** How many rows a filter reached, and how many of them the statement says that it changed. */
  reached?: number;
  count?: number;
  /** Whether a filter also matched a visible row that a rule or a policy protects. */
  passedOver?: boolean;
  /** Why a statement that changed no row of its own succeeded or was refused. */
  skip?: "wrote instead" | "already as asked" | "did nothing";
  /** What kept the edit from a row, or from leaving it as asked. */
  keptBy?: "grant" | "policy" | "rule";
  /** Finds the edit's row afterwards. */
  locator?: string;
  /** The row when the step ends, as the caller sees it. More than one if the locator fits several. */
  rows?: Row[];
}

export interface StepOutcome {
  readonly outcomes: readonly Outcome[];
  /** A deferred constraint that failed. */
  readonly atCommit?: Problem;
  readonly contents: Contents;
  /** The statements that wrote, with what each gave. */
  readonly log: readonly string[];
}

export interface Series {
  readonly schema: Schema;
  readonly steps: readonly Step[];
  readonly plain: readonly StepOutcome[];
}

class Refused extends Error {
  constructor(readonly problem: Problem) {
    super(problem.code);
  }
}

function refuse(code: string, fields: readonly string[] = []): never {
  throw new Refused({ code, fields });
}

/** Runs a series through the bare driver, one transaction for each step. */
export async function runAsPlainSql(
  bare: BareDatabase,
  schema: Schema,
  steps: readonly Step[],
): Promise<StepOutcome[]> {
  const results: StepOutcome[] = [];
  for (const [index, { edits, dryRun, isUpsertFile }] of steps.entries()) {
    const log: string[] = [];
    const outcomes: Outcome[] = [];
    await bare.asOwner("begin");
    // The edits after a refused one are run too, since an import reports every line that it refuses.
    for (const edit of edits) outcomes.push(await new PlainEdit(bare, schema, edit, isUpsertFile, log).run());
    for (const outcome of outcomes) outcome.rows = await readBack(bare, schema, outcome.locator);
    let atCommit: Problem | undefined;
    let isRefused = outcomes.some(({ problems }) => problems.length > 0);
    if (!isRefused) {
      atCommit = await bare.checkDeferred(schema).then(
        () => undefined,
        (error) => ({
          ...problemOf(schema, error),
          fields: schema.owner === "deferred" ? ["owner"] : schema.key,
        }),
      );
      isRefused = atCommit !== undefined;
    }
    await bare.asOwner(isRefused || dryRun ? "rollback" : "commit");
    results.push({ outcomes, atCommit, log, contents: await bare.endStep(schema, index) });
  }
  return results;
}

function mayRead({ grants, served }: Schema): boolean {
  return served.includes("select") && (grants?.includes("select") ?? true);
}

function ruleOf({ rules }: Schema, command: Command): string {
  return rules?.[command]?.sql ?? "true";
}

async function readBack(bare: BareDatabase, schema: Schema, locator: string | undefined): Promise<Row[]> {
  if (!locator || !mayRead(schema)) return [];
  const columns = columnsOf(schema).join(", ");
  const sql = `select ${columns} from ${schema.table} where ${locator} and ${ruleOf(schema, "select")}`;
  return (await bare.asCaller(sql)).rows;
}

/** The manual's code for an engine's error. Any other error is a fault of the generator, and is thrown. */
function problemOf(schema: Schema, error: any, values: Row = {}): Problem {
  const breaksOwner = schema.owner === "immediate" && values.owner === missingOwner;
  switch (error.code) {
    case "23505":
    case "SQLITE_CONSTRAINT_UNIQUE":
    case "SQLITE_CONSTRAINT_PRIMARYKEY":
      return { code: "UNIQUE", fields: /tag/.test(error.constraint ?? error.message) ? ["tag"] : schema.key };
    case "23503":
    case "SQLITE_CONSTRAINT_FOREIGNKEY":
      return { code: "FOREIGN_KEY", fields: breaksOwner ? ["owner"] : schema.key };
    case "23514":
    case "SQLITE_CONSTRAINT_CHECK":
      return { code: "CHECK", fields: ["qty"] };
    case "P0001":
    case "SQLITE_CONSTRAINT_TRIGGER":
      return { code: "REJECTED", fields: [] };
    case "42501":
      return { code: "FORBIDDEN", fields: [] };
    default:
      throw new Error(`Plain SQL failed on seed ${schema.seed}`, { cause: error });
  }
}

/** The values that their columns' declarations rule out. SQLite itself would store a name of any length. */
function badValues(values: Row = {}): Problem[] {
  return Object.entries(values).flatMap(([column, value]) => {
    if (value === null && column !== "tag" && column !== "owner")
      return [{ code: "REQUIRED", fields: [column] }];
    return column === "name" && String(value).length > nameLength
      ? [{ code: "INVALID", fields: [column] }]
      : [];
  });
}

function holds(row: Row, values: Row): boolean {
  return Object.entries(values).every(([column, value]) => row[column] === value);
}

/** One edit as the statement that a person would write, with the role's rule added to it. */
class PlainEdit {
  readonly #outcome: Outcome = { problems: [] };

  constructor(
    private readonly bare: BareDatabase,
    private readonly schema: Schema,
    private readonly edit: Edit,
    private readonly isImported: boolean,
    private readonly log: string[],
  ) {}

  async run(): Promise<Outcome> {
    const { bare, schema, edit } = this;
    const problems = badValues(edit.values);
    if (problems.length > 0) return { problems, hasBadValues: true, expect: { name: "stale" } };
    await bare.asOwner("savepoint edit");
    try {
      await this.#apply();
      return this.#outcome;
    } catch (error) {
      await bare.asOwner("rollback to edit");
      const problem = error instanceof Refused ? error.problem : problemOf(schema, error, edit.values);
      if (!(error instanceof Refused)) {
        this.log.push(`  -> ${(error as Error).message}`);
        if (problem.code === "FORBIDDEN" && mayRead(schema)) this.#outcome.keptBy ??= "policy";
      }
      return { ...this.#outcome, problems: [problem], locator: undefined };
    }
  }

  async #apply(): Promise<void> {
    const { edit } = this;
    switch (edit.kind) {
      case "create":
        return this.#create(edit.values);
      case "update":
      case "delete":
        return this.#editByKey(edit.kind, edit.key, edit.values, edit.stale);
      case "upsert":
        return this.#upsert(only(edit.values, edit.on), edit.values);
      case "updateWhere":
      case "deleteWhere":
        return this.#editWhere(edit.values ? "update" : "delete", edit.where.sql, edit.values, edit.atMost);
    }
  }

  async #create(values: Row): Promise<void> {
    const { schema } = this;
    const outcome = this.#outcome;
    outcome.command = "insert";
    if (schema.grants?.includes("insert") === false) outcome.keptBy = "grant";
    const before = new Set((await this.#stored()).map((row) => this.#locate(row)));
    const { count, wrote } = await this.#write(insertSql(schema.table, values));
    if (count === 0) {
      const same = mayRead(schema) ? (await this.#visible("true")).filter((row) => holds(row, values)) : [];
      this.#judgeSkip(wrote, same.length > 0);
      if (!wrote) outcome.locator = schema.key.length > 0 ? this.#locate(same[0]!) : undefined;
      else outcome.locator = await this.#findByGivenKey(values);
    } else if (schema.behaviours.some((behaviour) => /(redirecting|skipping) rule/.test(behaviour))) {
      // Such a rule makes `returning` an error, so nothing tells a generated key.
      outcome.locator = await this.#findByGivenKey(values);
    } else {
      const after = (await this.#stored()).map((row) => this.#locate(row));
      outcome.locator = after.find((locator) => !before.has(locator));
    }
    await this.#requireRule("insert", [outcome.locator ?? "false"]);
  }

  /** The one row that has a new row's values in a unique key. */
  async #findByGivenKey(values: Row): Promise<string | undefined> {
    const { schema } = this;
    const isGiven = (columns: readonly string[]) =>
      columns.length > 0 && columns.every((column) => (values[column] ?? null) !== null);
    const key = [schema.key, schema.uniqueTag ? ["tag"] : []].find(isGiven);
    if (!key || !mayRead(schema)) return undefined;
    const { rows } = await this.bare.asCaller(this.#select(matching(only(values, key))));
    return rows.length === 1 ? this.#locate(rows[0]!) : undefined;
  }

  async #upsert(key: Row, values: Row): Promise<void> {
    if (Object.values(key).includes(null)) return this.#create(values);
    // Like `on conflict do update`, it needs the UPDATE grant even if it turns out to insert.
    await this.#requireGrant("update", matching(key), values);
    const [row] = await this.#visible(matching(key));
    if (!row) return this.#create(values);
    const isFree = (["select", "insert", "update"] as const).every(
      (one) => ruleOf(this.schema, one) === "true",
    );
    const same = Object.keys(values).filter((column) => row[column] === values[column]);
    return this.#editByKey(
      "update",
      key,
      without(values, this.isImported && isFree ? same : Object.keys(key)),
      false,
    );
  }

  async #editByKey(command: Command, key: Row, values: Row | undefined, stale: boolean): Promise<void> {
    const outcome = this.#outcome;
    const condition = matching(key);
    outcome.expect = { name: "stale" };
    outcome.command = command;
    await this.#requireGrant(command, condition, values);
    const [row, second] = await this.#visible(condition);
    if (!row) refuse("NOT_FOUND");
    if (second) refuse("TOO_MANY");
    if ((await this.#visible(`${condition} and ${ruleOf(this.schema, command)}`)).length === 0) {
      outcome.keptBy = "rule";
      refuse("FORBIDDEN");
    }
    const isProtected = (await this.#reachable(command, condition)).length === 0;
    // The manual does not rank a policy's refusal and a conflict, so no edit is given both.
    if (stale && !isProtected) refuse("CONFLICT", ["name"]);
    outcome.expect = only(row, ["name", "qty"]);
    outcome.isUnchanged = values !== undefined && Object.keys(values).length === 0;

    const written = outcome.isUnchanged ? undefined : await this.#write(this.#statement(condition, values));
    if (isProtected) {
      if (written?.count) throw new Error(`The policy let ${condition} through`);
      outcome.keptBy = "policy";
      refuse("FORBIDDEN");
    }
    if (!written) return;
    const { count, wrote } = written;
    if (count === 0) this.#judgeSkip(wrote, values !== undefined && holds(row, values));
    if (!values) return;
    outcome.locator = this.#locate(count > 0 ? { ...row, ...values } : row);
    await this.#requireRule("update", [outcome.locator]);
  }

  async #editWhere(command: Command, filter: string, values: Row | undefined, atMost: number): Promise<void> {
    const outcome = this.#outcome;
    outcome.command = command;
    await this.#requireGrant(command, filter, values);
    const rows = await this.#reachable(command, filter);
    if (rows.length > atMost) refuse("TOO_MANY");
    outcome.reached = rows.length;
    outcome.passedOver = (await this.#visible(filter)).length > rows.length;
    outcome.count = (await this.#write(this.#statement(filter, values))).count;
    if (values)
      await this.#requireRule(
        "update",
        rows.map((row) => this.#locate(row)),
      );
  }

  /** Without its grant, the statement fails whatever rows there are. */
  async #requireGrant(command: Command, condition: string, values: Row | undefined): Promise<void> {
    if (this.schema.grants?.includes(command) !== false) return;
    Object.assign(this.#outcome, { command, keptBy: "grant" });
    await this.#write(this.#statement(condition, values));
    throw new Error(`The ${command} ran without a grant`);
  }

  /** A trigger or a rule skipped the row. */
  #judgeSkip(wrote: boolean, isAsAsked: boolean): void {
    this.#outcome.skip = wrote ? "wrote instead" : isAsAsked ? "already as asked" : "did nothing";
    if (!wrote && !isAsAsked) refuse("FORBIDDEN");
  }

  /** The role's rule must hold of each row after the write too. */
  async #requireRule(command: Command, locators: readonly string[]): Promise<void> {
    const { schema, bare } = this;
    const rule = ruleOf(schema, command);
    if (rule === "true") return;
    for (const locator of locators) {
      const { rows } = await bare.asCaller(`select 1 from ${schema.table} where ${locator} and ${rule}`);
      if (rows.length > 0) continue;
      this.#outcome.keptBy = "rule";
      refuse("FORBIDDEN");
    }
  }

  #statement(condition: string, values: Row | undefined): string {
    const { schema } = this;
    const rules = [ruleOf(schema, "select"), ruleOf(schema, values ? "update" : "delete")];
    const where = [condition, ...rules.filter((rule) => rule !== "true")].join(" and ");
    if (!values) return `delete from ${schema.table} where ${where}`;
    const assignments = Object.entries(values).map(([column, value]) => `${column} = ${literal(value)}`);
    return `update ${schema.table} set ${assignments.join(", ")} where ${where}`;
  }

  async #write(sql: string): Promise<Result & { wrote: boolean }> {
    const { bare, schema } = this;
    this.log.push(sql);
    const mark = await bare.writeMark(schema);
    const result = await bare.asCaller(sql);
    const wrote = (await bare.writeMark(schema)) !== mark;
    this.log.push(`  -> count ${result.count}, and ${wrote ? "something" : "nothing"} was written`);
    return { ...result, wrote };
  }

  #select(condition: string): string {
    const { table, layout } = this.schema;
    return `select ${layout === "inherited" ? "tableoid, " : ""}* from ${table} where ${condition}`;
  }

  async #stored(): Promise<Row[]> {
    return (await this.bare.asOwner(this.#select("true"))).rows;
  }

  async #visible(condition: string): Promise<Row[]> {
    return (await this.bare.asCaller(this.#select(`${condition} and ${ruleOf(this.schema, "select")}`))).rows;
  }

  /** The visible rows that the role's rule and the command's policy let through. */
  #reachable(command: Command, condition: string): Promise<Row[]> {
    const { policies, behaviours } = this.schema;
    // That rule leaves no DELETE for a policy to apply to.
    const isReplaced = command === "delete" && behaviours.includes("soft delete rule");
    const policy = policies && !isReplaced ? (policies[command]?.sql ?? "false") : "true";
    return this.#visible(`${condition} and ${ruleOf(this.schema, command)} and ${policy}`);
  }

  /** A condition for this one row. Under inheritance, its key alone may fit others. */
  #locate(row: Row): string {
    const { key, layout } = this.schema;
    return matching(
      only(row, [...(key.length > 0 ? key : ["name"]), ...(layout === "inherited" ? ["tableoid"] : [])]),
    );
  }
}
