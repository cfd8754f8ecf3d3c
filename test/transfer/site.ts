import { text } from "node:stream/consumers";
import type { GatewayConfig } from "../../src/index.js";
import type { ExportOptions, ImportOptions } from "../../src/transfer/options.js";
import { serveForTest } from "../support/gateway.js";

/** A gateway on a database of its own, which goes when the test ends. */
export async function site(engine, script: string, config: GatewayConfig = {}) {
  const served = await serveForTest(engine, script, config);
  const { gateway, database } = served;
  return {
    ...served,
    root: served.url.replace(/\/graphql$/, ""),
    save: (model: string, options?: ExportOptions) => text(gateway.exportRows(model, options)),
    load: (model: string, contents: string | Uint8Array, options?: ImportOptions) =>
      gateway.importRows(model, Buffer.from(contents), options),
    /** The rows of a query through the bare driver, as arrays. */
    rows: async (sql: string) => (await database.query(sql)).map((row) => Object.values(row)),
  };
}

export const lines = (count: number, line: (number: number) => string) =>
  Array.from({ length: count }, (_, index) => `${line(index + 1)}\n`).join("");
