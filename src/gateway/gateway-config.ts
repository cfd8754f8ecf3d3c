import type { Plugin } from "graphql-yoga";
import type { Config } from "../config/config.js";
import type { Extend } from "../graphql/schema/builder.js";
import type { ModelSource } from "../sources/model-definition.js";

export interface GatewayConfig extends Config {
  /** Models that are not tables, by the name that a table would have. */
  readonly sources?: Readonly<Record<string, ModelSource>>;
  /** Adds your own types and fields through the Pothos builder. */
  readonly extend?: Extend;
  /** Yoga plugins. With any, every operation over HTTP or a WebSocket goes through Yoga. */
  readonly plugins?: readonly Plugin[];
}

/** Gives a configuration its type, and nothing more. */
export function defineConfig(config: GatewayConfig): GatewayConfig {
  return config;
}
