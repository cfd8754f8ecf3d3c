import { onTestFinished } from "vitest";
import { createGateway, type GatewayConfig } from "../../src/index.js";
import { serveDatabase } from "../support/gateway.js";

/** A gateway with no database, which closes when the test ends. */
export async function serveSources(sources, config: GatewayConfig = {}) {
  const served = await serveDatabase({}, { sources, ...config });
  onTestFinished(served.close);
  /** The first error's code and message. */
  async function failure(query: string, variables?: object) {
    const [error] = (await served.request(query, variables)).errors ?? [];
    return error && `${error.extensions.code}: ${error.message}`;
  }
  return { ...served, failure };
}

export function start(sources, config: GatewayConfig = {}) {
  return createGateway({ sources, logLevel: "silent", ...config });
}

/** Every value of one field, by pages of `size`, from the start or from the end. */
export async function walk(
  served,
  connection: string,
  field: string,
  size: number,
  args = "",
  backward = false,
) {
  const [count, bound, more, edge] = backward
    ? ["last", "before", "hasPreviousPage", "startCursor"]
    : ["first", "after", "hasNextPage", "endCursor"];
  const query = `query($at: String) { page: ${connection}(${count}: ${size}, ${bound}: $at ${args}) {
    nodes { ${field} } pageInfo { more: ${more} at: ${edge} } } }`;
  const pages: unknown[][] = [];
  for (let info = { more: true, at: null }; info.more;) {
    const { page } = await served.data(query, { at: info.at });
    pages.push(page.nodes.map((node) => node[field]));
    info = page.pageInfo;
  }
  return (backward ? pages.reverse() : pages).flat();
}
