import { request } from "node:http";
import { json } from "node:stream/consumers";
import { isDeepStrictEqual } from "node:util";
import { SignJWT } from "jose";
import type { GatewayConfig } from "../../../src/index.js";
import { serveDatabase } from "../../support/gateway.js";
import { firstGeneratedKey, type BareDatabase, type Contents } from "./bare-driver.js";
import { always, type Access, type Row, type Schema } from "./generate-schema.js";
import type { Series } from "./plain-sql.js";
import { requestFor, type Client, type Form } from "./requests.js";

/** What else is going on in the gateway. None of it may change an answer. */
export const setups = [
  "nothing else",
  "a subscriber to the table",
  "a subscriber to another table",
  "an empty hook",
  "an empty plugin",
] as const;
export type Setup = (typeof setups)[number];

export interface Disagreement {
  readonly series: Series;
  readonly step: number;
  readonly request: string;
  readonly expected: object;
  readonly actual: object;
}

const secret = "a secret of at least thirty-two bytes";

function roleOf(schemas: readonly Schema[]) {
  const operations = { select: "read", insert: "create", update: "update", delete: "delete" };
  const role: Record<string, object> = { Owner: { read: true } };
  for (const { model, key, rules, parts } of schemas) {
    const allowed = Object.entries(rules ?? {}).filter(
      ([command]) => key.length > 0 || command === "select" || command === "insert",
    );
    role[model] = Object.fromEntries(
      allowed.map(([command, rule]) => [operations[command], rule === always || { where: rule.filter }]),
    );
    if (parts) role[`${model}Part`] = { read: true };
  }
  return role;
}

function configOf(
  bare: BareDatabase,
  access: Access,
  schemas: readonly Schema[],
  hook?: (model: string) => void,
) {
  const { caller, other } = bare.roles;
  const settings = ({ model, keyKind, key }: Schema) => ({
    ...(keyKind === "configured" && { key }),
    ...(hook && { validateSet: () => hook(model) }),
  });
  return {
    exclude: ["*_log", "*_kid"],
    models: Object.fromEntries(schemas.map((schema) => [schema.model, settings(schema)])),
    ...(schemas[0]?.engine === "sqlite" && { sqlite: { synchronous: "off" } }),
    ...(access !== "open" && { auth: { jwt: { secret } } }),
    ...(access.includes("roles") && { roles: { [caller]: roleOf(schemas) } }),
    ...(access.includes("row security") && { postgres: { rowSecurity: { allowedRoles: [caller, other] } } }),
  } as GatewayConfig;
}

/** Runs each series from its first rows, and gives the first step of each that differs from plain SQL. */
export async function runThroughRowgate(
  bare: BareDatabase,
  access: Access,
  allSeries: readonly Series[],
  setup: Setup,
  formOf: (seed: number, step: number) => Form,
): Promise<Disagreement[]> {
  await bare.reset();
  const schemas = allSeries.map(({ schema }) => schema);
  const hookCalls = new Map<string, number>();
  const hook = (model: string) => void hookCalls.set(model, (hookCalls.get(model) ?? 0) + 1);
  const { gateway, url, close } = await serveDatabase(bare.database, {
    ...configOf(bare, access, schemas, setup === "an empty hook" ? hook : undefined),
    ...(setup === "an empty plugin" && { plugins: [{}] }),
  });
  try {
    if (setup === "a subscriber to another table") await gateway.changes("Bystander");
    if (setup === "a subscriber to the table") for (const { model } of schemas) await gateway.changes(model);
    const client = await clientOf(url, access === "open" ? undefined : bare.claims);

    const run = async (series: Series): Promise<Disagreement[]> => {
      const { schema, steps, plain } = series;
      for (const [step, outcome] of plain.entries()) {
        const asked = requestFor(schema, steps[step]!, outcome, formOf(schema.seed, step));
        hookCalls.delete(schema.model);
        const answer = await asked.send(client);
        const [first] = outcome.outcomes;
        const countsCalls = setup === "an empty hook" && first?.reached !== undefined;
        const seen = (answer: object, contents: Contents, calls?: number) =>
          comparable(schema, { answer, contents, ...(countsCalls && { hookCalls: calls ?? 0 }) });
        const expected = seen(asked.expected(answer), outcome.contents, first?.reached);
        const actual = seen(answer, await bare.endStep(schema, step), hookCalls.get(schema.model));
        if (!isDeepStrictEqual(actual, expected))
          return [{ series, step, request: asked.text, expected, actual }];
      }
      return [];
    };
    // The series share no rows, so they can run side by side.
    const results = await Promise.allSettled(allSeries.map(run));
    return results.flatMap((result) => {
      if (result.status === "rejected") throw result.reason;
      return result.value;
    });
  } finally {
    await close();
  }
}

async function clientOf(url: string, claims: object | undefined): Promise<Client> {
  const token =
    claims &&
    (await new SignJWT({ ...claims }).setProtectedHeader({ alg: "HS256" }).sign(Buffer.from(secret)));
  // Over thousands of requests, `fetch` would cost more than the gateway does.
  return (path, type, body) =>
    new Promise((resolve, reject) => {
      const headers = { "content-type": type, ...(token && { authorization: `Bearer ${token}` }) };
      request(new URL(path, url), { method: "POST", headers }, (response) => resolve(json(response)))
        .on("error", reject)
        .end(body);
    });
}

/** Sorts the rows. A create whose row a policy hides may use up a sequence number, so such keys are masked. */
function comparable(schema: Schema, seen: { answer: object; contents: Contents }): object {
  const masks = schema.keyKind === "generated" && schema.policies !== undefined;
  const text = (value: unknown) =>
    JSON.stringify(value, (name, field) =>
      masks && name === "id" && field > firstGeneratedKey ? "generated" : field,
    );
  const sorted = (rows: Row[]) => rows.map(text).sort();
  const contents = Object.entries(seen.contents).map(([table, rows]) => [table, sorted(rows)]);
  return { ...seen, answer: JSON.parse(text(seen.answer)), contents: Object.fromEntries(contents) };
}
