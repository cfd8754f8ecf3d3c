import type { Config } from "../config/config.js";
import { loadConfig } from "../config/load-config.js";
import type { GatewayConfig } from "../gateway/gateway.js";
import type { ConfigOptions } from "./options.js";
import { UsageError } from "./report-failure.js";

/** The configuration file, with what the command line says laid over it. */
export async function commandConfig(argument: string | undefined, options: ConfigOptions): Promise<Config> {
  const config = await loadConfig(options.config);
  const database = argument ?? config.database ?? process.env.DATABASE_URL;
  const hasSources = Object.keys((config as GatewayConfig).sources ?? {}).length > 0;
  if (!database && !hasSources) {
    throw new UsageError(
      'Name a database: a SQLite file or a postgres:// URL, as an argument or in DATABASE_URL. "rowgate demo" needs none.',
    );
  }
  return { ...config, ...flagSettings(options), ...(database && { database }) };
}

export function flagSettings(options: ConfigOptions): Config {
  return {
    ...(options.schema && { schemas: options.schema }),
    ...(options.readOnly && { readOnly: true }),
    ...(options.public && { public: true }),
    ...(options.logLevel && { logLevel: options.logLevel }),
  };
}
