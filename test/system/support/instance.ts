import { createClient } from "graphql-sse";
import { expect, vi } from "vitest";
import type { Config } from "../../../src/config/config.js";
import { folderWith, startServer } from "../../support/command.js";
import { patiently } from "./daemon.js";

/** `answerer` tells which server ran a read. */
export const schema = `
  create table note (id integer primary key, body text, picture bytea);
  create view answerer as select current_setting('port')::integer as port;`;

export type Instance = Awaited<ReturnType<typeof startInstance>>;

/** `rowgate serve`, as a process of its own. */
export async function startInstance(config: Config, flags: readonly string[] = []) {
  const cwd = folderWith({ "rowgate.config.mjs": `export default ${JSON.stringify(config)};` });
  const server = await startServer(["serve", ...flags], { cwd });

  const answerer = async (token?: string): Promise<number> =>
    (await server.data("{ answerers { nodes { port } } }", {}, { token })).answerers.nodes[0].port;

  return {
    ...server,
    answerer,
    /** The list grows with each change to a note, until the instance ends. */
    subscribe() {
      const events: { kind: string; row: { id: number; body: string } | null }[] = [];
      createClient({ url: server.url, retryAttempts: 0 }).subscribe<any>(
        { query: "subscription { noteChanges { kind row { id body } } }" },
        {
          next: (result) => events.push(result.data?.noteChanges ?? result),
          error: (error) => events.push({ kind: String(error), row: null }),
          complete: () => undefined,
        },
      );
      return events;
    },
    readsFrom: ({ port }: { port: number }, token?: string) =>
      vi.waitFor(async () => expect(await answerer(token)).toBe(port), patiently),
    logs: (pattern: RegExp) => vi.waitFor(() => expect(server.output.stderr).toMatch(pattern), patiently),
  };
}

let lastProbe = 0;

/** Creates notes, with negative ids, until one of them reaches `events`. */
export function hears(events: ReturnType<Instance["subscribe"]>, writer: Instance) {
  const earlier = lastProbe;
  return vi.waitFor(async () => {
    await writer.data(`mutation { createNote(input: { id: ${--lastProbe} }) { row { id } } }`);
    expect(
      events.some(({ row }) => row && row.id < earlier),
      JSON.stringify(events.slice(-3)),
    ).toBe(true);
  }, patiently);
}
