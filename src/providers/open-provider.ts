import type { Logger } from "pino";
import type { Config } from "../config/config.js";
import { RowgateError } from "../errors/rowgate-error.js";
import type { Feed } from "./feed.js";
import { isPostgresAddress, pathOfAddress } from "../config/database-address.js";
import type { Provider } from "./provider.js";

export interface OpenDatabase {
  readonly provider: Provider;
  readonly feed: Feed;
  /** The schemas that are served, which the address may choose if the configuration does not. */
  readonly schemas?: Config["schemas"];
}

/** Opens `config.database`, loading only the driver that it needs. */
export async function openProvider(config: Config, logger?: Logger): Promise<OpenDatabase> {
  const database = config.database ?? process.env.DATABASE_URL;
  if (!database) {
    throw new RowgateError(
      "BAD_CONFIGURATION",
      "No database is named. Give a SQLite file or a postgres:// address, or set DATABASE_URL.",
    );
  }
  if (isPostgresAddress(database)) {
    const { openPostgres } = await import("./postgres/open.js");
    return openPostgres(database, config, logger);
  }
  const scheme = /^([a-z][a-z\d+.-]+):\/\//i.exec(database)?.[1]?.toLowerCase();
  if (scheme !== undefined && scheme !== "sqlite") {
    throw new RowgateError(
      "BAD_CONFIGURATION",
      `Rowgate cannot open a "${scheme}" address. Give a SQLite file, sqlite:PATH or a postgres:// address.`,
    );
  }
  if (config.postgres?.rowSecurity) {
    throw new RowgateError(
      "BAD_CONFIGURATION",
      "postgres.rowSecurity is set, but SQLite has no policies to apply. Use roles instead.",
    );
  }
  const { openSqlite } = await import("./sqlite/open.js");
  const { sqliteFeed } = await import("./sqlite/changes/feed.js");
  const provider = await openSqlite(pathOfAddress(database), config, {
    warn: (message) => logger?.warn(message),
  });
  return { provider, feed: sqliteFeed(provider.file) };
}
