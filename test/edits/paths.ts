import { afterAll, beforeAll } from "vitest";
import { createGateway } from "../../src/index.js";

/** What makes the runner take other steps. None of it may change an answer. */
export const paths = ["alone", "beside a subscriber", "under an empty hook"];

/**
 * Serves a database by one path, for the tests of the enclosing `describe`. `hook.current` lets a test give the
 * otherwise empty hook something to do.
 */
export function servePath(path: string, databaseOf: () => { url: string }, models: string[], config = {}) {
  const hook: { current?: (context) => unknown } = {};
  const served = { gateway: undefined as Awaited<ReturnType<typeof createGateway>>, hook, mutate };
  beforeAll(async () => {
    const validateSet = (context) => hook.current?.(context);
    const hooked = Object.fromEntries(models.map((name) => [name, { validateSet }]));
    served.gateway = await createGateway({
      database: databaseOf().url,
      logLevel: "silent",
      ...(path === "under an empty hook" && { models: hooked }),
      ...config,
    });
    if (path === "beside a subscriber") await served.gateway.changes(models[0]);
  });
  afterAll(() => served.gateway.close());

  /** The payload of one mutation field, whose `errors` are given as their codes. */
  async function mutate(field: string, selection = "", claims?: object) {
    const query = `mutation { payload: ${field} { ${selection} errors { code } } }`;
    const { data, errors } = await served.gateway.execute({ query, claims });
    if (errors) throw new Error(`${JSON.stringify(errors)}\nin ${query}`);
    return { ...data.payload, errors: data.payload.errors.map(({ code }) => code) };
  }
  return served;
}
