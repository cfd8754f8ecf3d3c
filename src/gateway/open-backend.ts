import { parse } from "node:path";
import type { Logger } from "pino";
import type { Backend } from "../access/backend.js";
import { announcerOf } from "../changes/announcer.js";
import { checkConfig } from "../config/check-config.js";
import { configurationError } from "../config/configuration-error.js";
import { resolveLimits } from "../config/limits.js";
import { formatOfName } from "../formats/rows/format-of-name.js";
import { addressOfPath } from "../providers/file-address.js";
import { openProvider } from "../providers/open-provider.js";
import type { Provider } from "../providers/provider.js";
import { fileModel } from "../sources/file-model.js";
import type { GatewayConfig } from "./gateway-config.js";
import { loadBackend, sourcesOf } from "./load-backend.js";

/** A file of rows that is named in a database's place is a source, under the file's name. */
function sourcesIn(
  { sources = {} }: GatewayConfig,
  file: string | undefined,
): NonNullable<GatewayConfig["sources"]> {
  if (file === undefined) return sources;
  const { name } = parse(file);
  if (Object.hasOwn(sources, name))
    throw configurationError(["sources", name], `the file ${file} has this name too.`);
  return { ...sources, [name]: fileModel(file) };
}

/** The database's provider, whose `close` also closes the sources. */
async function openWithSources(config: GatewayConfig, logger: Logger): Promise<Provider> {
  const named = config.database ?? process.env.DATABASE_URL ?? "";
  const file = !/^[a-z][a-z\d+.-]+:/i.test(named) && formatOfName(named) ? named : undefined;
  const entries = sourcesIn(config, file);
  if (Object.keys(entries).length === 0) return openProvider(config, logger);
  const { Sources } = await import("../sources/open-sources.js");
  const sources = await Sources.open(entries, logger, resolveLimits(config.limits));
  try {
    const standIn = (named === "" || file) && addressOfPath(await sources.folder.newFile());
    const database = await openProvider(
      standIn ? { ...config, database: standIn, readOnly: true } : config,
      logger,
    );
    let closing: Promise<void> | undefined;
    const close = (): Promise<void> => (closing ??= sources.close(database));
    const provider = { ...database, close };
    sourcesOf.set(provider, sources);
    return provider;
  } catch (error) {
    await sources.close();
    throw error;
  }
}

/** Checks the configuration, opens the database and finds what to serve. Close it with `provider.close()`. */
export async function openBackend(
  config: GatewayConfig,
  logger: Logger,
  beforeLoading?: (provider: Provider) => Promise<void>,
): Promise<Backend> {
  checkConfig(config);
  const provider = await openWithSources(config, logger);
  try {
    await beforeLoading?.(provider);
    const limits = resolveLimits(config.limits);
    return await loadBackend({ config, limits, logger, provider, observer: announcerOf(provider) });
  } catch (error) {
    await provider.close();
    throw error;
  }
}
