import { stat } from "node:fs/promises";
import { dirname } from "node:path";
import { pipeline } from "node:stream/promises";
import { trustedCaller } from "../../backend/caller.js";
import { replaceFile } from "../../blobs/replace-file.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { formatOfName } from "../../formats/rows/row-file.js";
import { Lifetime } from "../../providers/lifetime.js";
import { exportRows } from "../../transfer/export/export-rows.js";
import type { ExportOptions } from "../../transfer/options.js";
import { commandConfig } from "../command-config.js";
import type { ConfigOptions } from "../options.js";
import { startProgress } from "../progress.js";
import { stopSignal } from "../stop-signal.js";
import { withBackend } from "../with-backend.js";

export interface ExportFlags extends ExportOptions, Pick<ConfigOptions, "config" | "schema"> {
  readonly output?: string;
  readonly overwrite?: boolean;
}

export async function runExport(database: string, model: string, flags: ExportFlags): Promise<void> {
  const { output = "-", overwrite = false, config, schema, ...given } = flags;
  const options = { format: formatOfName(output), ...given };
  const isFile = output !== "-" && (await checkOutput(output, overwrite));
  const lifetime = new Lifetime();
  // Stopping in an orderly way removes the part that was written.
  if (isFile) {
    void stopSignal().then(() => {
      lifetime.end(new RowgateError("UNAVAILABLE", "The export was stopped, and no file was written."));
    });
  }
  const progress = startProgress({ label: "Exporting", unit: "rows" });
  // On a terminal the rows themselves show the progress.
  const onProgress = output === "-" && process.stdout.isTTY ? undefined : progress.update.bind(progress);
  await withBackend(await commandConfig(database, { config, schema }), async (backend) => {
    const { chunks } = await exportRows(trustedCaller(backend, lifetime), model, options, {
      isQuick: isFile,
      onProgress,
    });
    if (output === "-") return pipeline(chunks, process.stdout, { end: false });
    async function* thenCheckAgain(): AsyncIterable<Uint8Array> {
      yield* chunks;
      await checkOutput(output, overwrite);
    }
    return replaceFile(output, thenCheckAgain());
  }).finally(() => {
    progress.finish();
  });
}

/** Whether the output is a plain file, and not a pipe or a device. */
async function checkOutput(path: string, overwrite: boolean): Promise<boolean> {
  const [found, folder] = await Promise.all(
    [path, dirname(path)].map((part) => stat(part).catch(() => undefined)),
  );
  const shown = JSON.stringify(path);
  if (!folder?.isDirectory())
    throw new RowgateError("BAD_INPUT", `Cannot write ${shown}: its folder does not exist.`);
  if (found?.isDirectory()) throw new RowgateError("BAD_INPUT", `Cannot write ${shown}: it is a folder.`);
  if (found?.isFile() && !overwrite)
    throw new RowgateError("CONFLICT", `${shown} exists. To replace it, add --overwrite.`);
  return found?.isFile() ?? true;
}
