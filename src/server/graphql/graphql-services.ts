import type { Plugin } from "graphql-yoga";
import type { Backend } from "../../backend/backend.js";
import type { Metrics } from "../metrics.js";
import type { Yoga } from "./yoga.js";

/** What the HTTP route and the WebSockets of one gateway share. */
export interface GraphqlServices {
  /** What is served now; a schema change replaces it. */
  readonly currentBackend: () => Backend;
  readonly metrics: Metrics;
  readonly hasPlugins: boolean;
  /** Loaded on first use, as a server whose requests all take the direct lane never needs it. */
  readonly yoga: () => Promise<Yoga>;
}

export function graphqlServices(
  currentBackend: () => Backend,
  metrics: Metrics,
  plugins: readonly Plugin[] = [],
): GraphqlServices {
  let yoga: Promise<Yoga> | undefined;
  return {
    currentBackend,
    metrics,
    hasPlugins: plugins.length > 0,
    yoga: () => (yoga ??= import("./yoga.js").then(({ Yoga }) => new Yoga(plugins))),
  };
}
