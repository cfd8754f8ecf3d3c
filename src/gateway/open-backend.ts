import { parse } from "node:path";
import type { Logger } from "pino";
import type { Backend, Services } from "../backend/backend.js";
import { BlobCache } from "../blobs/blob-cache.js";
import { deriveUrlKeys } from "../blobs/blob-url.js";
import { Spool } from "../blobs/spool.js";
import { Hub } from "../changes/hub.js";
import { Publisher } from "../changes/publisher.js";
import { checkConfig } from "../config/check-config.js";
import { configurationError } from "../config/configuration-error.js";
import { resolveLimits } from "../config/limits.js";
import { formatOfName } from "../formats/rows/row-file.js";
import { addressOfPath, isPostgresAddress } from "../config/database-address.js";
import { openProvider, type OpenDatabase } from "../providers/open-provider.js";
import { fileModel } from "../sources/file-model.js";
import type { Sources } from "../sources/open-sources.js";
import type { GatewayConfig } from "./gateway.js";
import { backendLoader, type BackendLoader } from "./load-backend.js";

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

async function openWithSources(
  config: GatewayConfig,
  logger: Logger,
): Promise<OpenDatabase & { readonly sources?: Sources }> {
  const named = config.database ?? process.env.DATABASE_URL ?? "";
  const isAddress = /^[a-z][a-z\d+.-]+:/i.test(named) || isPostgresAddress(named);
  const file = !isAddress && formatOfName(named) ? named : undefined;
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
    return { ...database, sources };
  } catch (error) {
    await sources.close();
    throw error;
  }
}

/** Checks the configuration, opens the database and the sources, and makes what all requests share. */
export async function openServices(
  config: GatewayConfig,
  logger: Logger,
): Promise<{ readonly services: Services; readonly load: BackendLoader }> {
  checkConfig(config);
  const limits = resolveLimits(config.limits);
  const { provider, feed, schemas, sources } = await openWithSources(config, logger);
  const publisher = new Publisher();
  const spool = new Spool(limits.maxTemporaryBytes);
  let closing: Promise<void> | undefined;
  const services: Services = {
    config: schemas ? { ...config, schemas } : config,
    limits,
    logger,
    provider,
    feed,
    observer: publisher,
    hub: new Hub(feed, publisher, limits),
    spool,
    blobCache: new BlobCache(spool),
    urlKeys: deriveUrlKeys(config),
    close: () => (closing ??= sources ? sources.close(provider) : provider.close()),
  };
  return { services, load: backendLoader(services, sources) };
}

/** For a command, which reads the schema once. */
export async function openBackend(config: GatewayConfig, logger: Logger): Promise<Backend> {
  const { services, load } = await openServices(config, logger);
  try {
    return await load();
  } catch (error) {
    await services.close();
    throw error;
  }
}
