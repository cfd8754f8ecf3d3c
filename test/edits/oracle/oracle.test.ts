import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { createBareDatabase, type BareDatabase } from "./bare-driver.js";
import { eventsOf, requiredEvents } from "./coverage.js";
import { generateSchema, type Access, type EngineName } from "./generate-schema.js";
import { generateSteps } from "./generate-steps.js";
import { runAsPlainSql, type Series } from "./plain-sql.js";
import { forms } from "./requests.js";
import { schemaSql } from "./schema-sql.js";
import { runThroughRowgate, setups, type Disagreement, type Setup } from "./through-rowgate.js";

// Generates tables and series of edits from seeds. Each series runs as plain SQL and then, from the same first
// rows, through Rowgate by several paths. Every answer, and the rows after every step, must agree.

/** Each round has new seeds. `ORACLE_ROUNDS=1-50` runs fifty more rounds, and `ORACLE_ROUNDS=7` repeats one. */
const [firstRound = 0, lastRound = firstRound] = (process.env.ORACLE_ROUNDS ?? "0").split("-").map(Number);

/** How many seeds a round has for each kind of access. Those of a kind share a database and its gateways. */
function seedsOf(engine: EngineName, round: number): [Access, number][] {
  const counts =
    engine === "sqlite"
      ? { open: 12, roles: 8 }
      : { open: 17, "row security": 10, [round % 2 === 0 ? "roles and row security" : "roles"]: 6 };
  return Object.entries(counts) as [Access, number][];
}

/**
 * Where each setup starts in the rotation of the forms, so that every step is run in every setup and every form.
 * The two setups that allow the one-statement shortcut are half a rotation apart, so that one of them takes it.
 */
const turns: Record<Setup, number> = {
  "nothing else": 0,
  "a subscriber to the table": 1,
  "an empty plugin": 2,
  "a subscriber to another table": 3,
  "an empty hook": 0,
};

function explain({ series: { schema, plain }, step, request }: Disagreement, bare: BareDatabase): string {
  const steps = plain.slice(0, step + 1).map(({ log }, index) => [`-- step ${index}`, ...log].join("\n"));
  return [
    `Seed ${schema.seed} differs from plain SQL at step ${step}.`,
    schemaSql(schema, bare.roles),
    `Key: ${schema.keyKind}. The role's rules: ${JSON.stringify(schema.rules, (name, value) => value?.sql ?? value)}`,
    ...steps,
    request,
  ].join("\n");
}

for (let round = firstRound; round <= lastRound; round++) {
  describe.each(["sqlite", "postgres"] as const)(`round ${round} on %s`, (engine) => {
    const seedsByAccess = seedsOf(engine, round);
    const generated = new Map<Access, { bare: BareDatabase; allSeries: Series[] }>();

    beforeAll(async () => {
      for (const [access, seeds] of seedsByAccess) {
        const schemas = Array.from({ length: seeds }, (_, index) =>
          generateSchema(engine, access, round * seeds + index),
        );
        const bare = await createBareDatabase(engine, access, schemas);
        const allSeries: Series[] = [];
        generated.set(access, { bare, allSeries });
        for (const schema of schemas) {
          const steps = generateSteps(schema);
          allSeries.push({ schema, steps, plain: await runAsPlainSql(bare, schema, steps) });
        }
      }
    });
    afterAll(() => Promise.all([...generated.values()].map(({ bare }) => bare.close())));

    if (round === 0) {
      it("brings about every kind of outcome", () => {
        const seen = new Set([...generated.values()].flatMap(({ allSeries }) => allSeries.flatMap(eventsOf)));
        expect(requiredEvents(engine).filter((event) => !seen.has(event))).toEqual([]);
      });
    }

    describe.each(seedsByAccess)("with access %s", (access) => {
      it.each(setups)("agrees with plain SQL beside %s", async (setup) => {
        const { bare, allSeries } = generated.get(access)!;
        const formOf = (seed: number, step: number) => forms[(seed + step + turns[setup]) % forms.length]!;
        for (const found of await runThroughRowgate(bare, access, allSeries, setup, formOf)) {
          expect.soft(found.actual, explain(found, bare)).toEqual(found.expected);
        }
      });
    });
  });
}
