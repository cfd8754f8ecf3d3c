import { realpath } from "node:fs/promises";
import { pathOfAddress } from "../../config/database-address.js";
import { Lifetime } from "../../providers/lifetime.js";
import { copyRows } from "../../transfer/copy/copy-rows.js";
import type { LoadOptions } from "../../transfer/options.js";
import { commandConfig } from "../command-config.js";
import type { ConfigOptions } from "../options.js";
import { startProgress } from "../progress.js";
import { UsageError } from "../report-failure.js";
import { withBackend } from "../with-backend.js";
import { reportLoad } from "./report-load.js";

export interface CopyFlags extends LoadOptions, Pick<ConfigOptions, "config" | "schema"> {
  readonly fromSchema?: readonly string[];
}

export async function runCopy(
  from: string,
  to: string,
  models: readonly string[],
  flags: CopyFlags,
): Promise<void> {
  const { config, schema, fromSchema, ...options } = flags;
  if (!fromSchema && (await identify(from)) === (await identify(to))) {
    throw new UsageError("FROM and TO are the same database.");
  }
  const targetConfig = await commandConfig(to, { config, schema });
  // A configuration describes one database, and would stop at the first table that the other lacks.
  const sourceConfig = {
    database: from,
    schemas: fromSchema ?? targetConfig.schemas,
    readOnly: true,
    logLevel: targetConfig.logLevel,
  };
  const progress = startProgress({ label: "Copying", unit: "rows" });
  const { tables, notices } = await withBackend(sourceConfig, (source) =>
    withBackend(targetConfig, (target) =>
      copyRows(source, target, new Lifetime(), {
        ...options,
        models,
        onProgress: progress.update.bind(progress),
      }),
    ),
  ).finally(() => {
    progress.finish();
  });
  reportLoad(
    tables.map((table) => [table.model.name, table]),
    notices,
    options.dryRun,
  );
}

function identify(database: string): Promise<string> {
  return realpath(pathOfAddress(database)).catch(() => database);
}
