import { trustedCaller } from "../../backend/caller.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { FileError } from "../../formats/rows/file-error.js";
import { Lifetime } from "../../providers/lifetime.js";
import { checkImportOptions } from "../../transfer/check-options.js";
import { importRows } from "../../transfer/import/import-rows.js";
import type { ImportOptions } from "../../transfer/options.js";
import { commandConfig } from "../command-config.js";
import type { ConfigOptions } from "../options.js";
import { startProgress } from "../progress.js";
import { UsageError } from "../report-failure.js";
import { withBackend } from "../with-backend.js";
import { reportLoad } from "./report-load.js";

export interface ImportFlags extends ImportOptions, Pick<ConfigOptions, "config" | "schema"> {}

export async function runImport(
  database: string,
  model: string,
  file: string,
  flags: ImportFlags,
): Promise<void> {
  const { config, schema, ...options } = flags;
  try {
    checkImportOptions(options);
  } catch (error) {
    throw error instanceof RowgateError ? new UsageError(error.message) : error;
  }
  const progress = startProgress({ label: "Importing", unit: "rows" });
  const result = await withBackend(await commandConfig(database, { config, schema }), (backend) => {
    progress.update(0);
    const settings = { onProgress: progress.update.bind(progress) };
    return importRows(
      trustedCaller(backend, new Lifetime()),
      model,
      file === "-" ? process.stdin : file,
      options,
      settings,
    );
  })
    .catch((error: unknown) => {
      if (!(error instanceof FileError)) throw error;
      throw new RowgateError(error.code, `The file was refused, and nothing was changed.\n${error.message}`);
    })
    .finally(() => {
      progress.finish();
    });
  reportLoad([[result.model, result]], result.notices, options.dryRun);
}
