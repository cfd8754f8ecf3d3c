import { behavioursOf, type Behaviour, type EngineName } from "./generate-schema.js";
import type { Outcome, Series } from "./plain-sql.js";
import { isAllCreates } from "./requests.js";

const isSaved = ({ problems }: Outcome) => problems.length === 0;

/** Whether a trigger or a rule left its mark. One that no edit set off has tested nothing. */
function hasActed(behaviour: Behaviour, { schema, plain }: Series): boolean {
  const outcomes = plain.flatMap(({ outcomes }) => outcomes);
  const rowsOf = (table: string) => plain.flatMap(({ contents }) => contents[table] ?? []);
  const skipped = (skip: Outcome["skip"], command?: string) =>
    outcomes.some((outcome) => outcome.skip === skip && (!command || outcome.command === command));
  if (/altering|touch-up/.test(behaviour)) return rowsOf(schema.table).some(({ stamp }) => stamp !== 0);
  if (/audit|statement/.test(behaviour))
    return rowsOf(`${schema.table}_log`).some(({ event }) => event !== "redirected");
  if (/soft delete/.test(behaviour)) return skipped("wrote instead", "delete");
  if (/redirecting/.test(behaviour)) return skipped("wrote instead", "insert");
  if (/skipping/.test(behaviour)) return skipped("did nothing");
  if (/redundant/.test(behaviour)) return skipped("already as asked", "update");
  return outcomes.some(({ problems }) => problems[0]?.code === "REJECTED");
}

/** What happened in a series when it ran as plain SQL. */
export function eventsOf(series: Series): string[] {
  const { schema, steps, plain } = series;
  const { policies, grants, served } = schema;
  const events: (string | false | undefined)[] = schema.behaviours.filter((one) => hasActed(one, series));
  for (const [index, { outcomes, atCommit, contents }] of plain.entries()) {
    const step = steps[index]!;
    const parts = contents[`${schema.table}_part`];
    events.push(
      atCommit && "refused at the commit",
      parts && parts.length < 3 && "cascade",
      parts?.some((part) => Object.values(part).includes(null)) && "set null",
    );
    const stop = outcomes.findIndex((outcome) => !isSaved(outcome));
    if (stop >= 0) {
      const { problems, keptBy, command, skip } = outcomes[stop]!;
      const { kind } = step.edits[stop]!;
      events.push(
        ...problems.map(({ code }) => (code === "TOO_MANY" && !kind.endsWith("Where") ? "shared key" : code)),
        keptBy && `${command} kept by a ${keptBy}`,
        skip === "did nothing" && `skipped ${command} did nothing`,
        skip &&
          schema.uniqueTag === "ignore" &&
          !/skipping/.test(schema.behaviours.join()) &&
          "conflict ignored",
        stop > 0 && "refused after a write",
      );
    }
    if (stop >= 0 || atCommit) continue;
    events.push(`${schema.keyKind} key`, schema.layout, step.dryRun && "dry run");
    if (outcomes.length > 1)
      events.push(step.isUpsertFile || isAllCreates(step) ? `import of ${step.edits[0]!.kind}s` : "batch");
    for (const [place, { command, skip, rows, reached, passedOver }] of outcomes.entries()) {
      const { kind } = step.edits[place]!;
      const deletes = command === "delete" && reached !== 0 && !skip;
      events.push(
        reached !== 0 && (kind === "upsert" ? `upsert as ${command}` : kind),
        skip && `skipped ${command} ${skip}`,
        passedOver && "filter passed over a protected row",
        deletes && policies && !policies.update && `${kind} with no update policy`,
        deletes && grants && !grants.includes("update") && `${kind} with no update grant`,
        command === "insert" && policies && !policies.select && "create with no select policy",
        command === "insert" && !served.includes("select") && "create in an unreadable table",
        command === "insert" &&
          served.includes("select") &&
          !skip &&
          rows?.length === 0 &&
          "create of a hidden row",
      );
    }
  }
  return events.filter((event) => typeof event === "string");
}

/** What the first seeds must bring about, so that the comparison cannot pass for want of cases. */
export function requiredEvents(engine: EngineName): string[] {
  const writes = ["insert", "update", "delete"];
  const keptBy = (what: string) => writes.map((command) => `${command} kept by a ${what}`);
  const onBoth = [
    ...["create", "update", "delete", "upsert as insert", "upsert as update", "updateWhere", "deleteWhere"],
    ...["batch", "import of creates", "import of upserts", "dry run"],
    ...["integer", "generated", "text", "composite", "configured", "none"].map((kind) => `${kind} key`),
    ...behavioursOf[engine],
    ...[
      "REQUIRED",
      "INVALID",
      "UNIQUE",
      "FOREIGN_KEY",
      "CHECK",
      "REJECTED",
      "CONFLICT",
      "NOT_FOUND",
      "TOO_MANY",
    ],
    ...["cascade", "set null", "refused at the commit", "refused after a write"],
    ...writes.map((command) => `skipped ${command} did nothing`),
    ...["insert", "update"].map((command) => `skipped ${command} already as asked`),
    ...keptBy("rule"),
    ...["filter passed over a protected row", "create of a hidden row", "create in an unreadable table"],
  ];
  if (engine === "sqlite") return [...onBoth, "without rowid", "conflict ignored"];
  return [
    ...onBoth,
    ...["inherited", "partitioned", "shared key", "create with no select policy"],
    ...keptBy("policy"),
    ...keptBy("grant"),
    ...["delete", "deleteWhere"].flatMap((kind) => [
      `${kind} with no update policy`,
      `${kind} with no update grant`,
    ]),
  ];
}
