import { request as httpRequest } from "node:http";
import { json } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { createGateway, type GatewayConfig } from "../../src/index.js";

interface RequestOptions {
  readonly token?: string;
  readonly headers?: object;
}

function headersFor({ token, headers }: RequestOptions = {}) {
  return {
    "content-type": "application/json",
    ...(token && { authorization: `Bearer ${token}` }),
    ...headers,
  };
}

/** A gateway on a new database that `script` fills, listening on a free port. */
export async function serve(engine, script: string, config: GatewayConfig = {}) {
  const database = await engine.createDatabase(script);
  const served = await serveDatabase(database, config);
  return {
    ...served,
    async close() {
      await served.close();
      await database.drop();
    },
  };
}

/** As `serve`, and it closes when the test ends. */
export async function serveForTest(engine, script: string, config?: GatewayConfig) {
  const served = await serve(engine, script, config);
  onTestFinished(served.close);
  return served;
}

/** Another gateway on a database that exists. Closing it leaves the database. */
export async function serveDatabase(database, config: GatewayConfig = {}) {
  const logLevel = (process.env.TEST_LOG_LEVEL ?? "silent") as GatewayConfig["logLevel"];
  const gateway = await createGateway({ database: database.url, logLevel, ...config });
  const { url } = await gateway.listen({ port: 0 });

  /** Sends a body as it is written, for what `JSON.stringify` could not say. */
  function post(body: string, options?: RequestOptions) {
    return fetch(url, { method: "POST", headers: headersFor(options), body });
  }

  /** Not through `fetch`, which costs more than the gateway's answer does. */
  function request(query: string, variables?: object, options?: RequestOptions) {
    return new Promise<any>((resolve, reject) => {
      httpRequest(url, { method: "POST", headers: { accept: "*/*", ...headersFor(options) } })
        .on("response", (response) => resolve(json(response)))
        .on("error", reject)
        .end(JSON.stringify({ query, variables }));
    });
  }

  /** The data of a request that must have no errors. */
  async function data(query: string, variables?: object, options?: RequestOptions) {
    const result = await request(query, variables, options);
    if (result.errors) throw new Error(`${JSON.stringify(result.errors, null, 2)}\nin ${query}`);
    return result.data;
  }

  return { gateway, database, url, post, request, data, close: () => gateway.close() };
}
