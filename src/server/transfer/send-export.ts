import type { ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import type { Caller } from "../../backend/caller.js";
import { exportShape } from "../../transfer/check-options.js";
import { exportRows } from "../../transfer/export/export-rows.js";
import type { ExportOptions } from "../../transfer/options.js";
import type { Exchange } from "../exchange.js";
import { mediaTypes, readQuery } from "./transfer-options.js";

/** A client that stops reading must not hold a snapshot for ever. */
const idleTimeoutMs = 60_000;

export async function sendExport(
  { response, search }: Exchange,
  caller: Caller,
  modelName: string,
): Promise<void> {
  const options: ExportOptions = readQuery(search, exportShape);
  const { model, chunks } = await exportRows(caller, modelName, options);
  const { format = "csv" } = options;
  const rest = chunks[Symbol.asyncIterator]();
  try {
    // Up to here, a failure can still be answered with its own status.
    const first = await rest.next();
    response.writeHead(200, {
      "content-type": `${mediaTypes[format]}; charset=utf-8`,
      "content-disposition": `attachment; filename="${model.name}.${format === "table" ? "txt" : format}"`,
      "cache-control": "no-store",
      "x-content-type-options": "nosniff",
      "cross-origin-resource-policy": "same-origin",
    });
    await pipeline(untilStalled(response, first, rest), response);
  } finally {
    await rest.return?.();
  }
}

async function* untilStalled(
  response: ServerResponse,
  first: IteratorResult<Uint8Array>,
  rest: AsyncIterator<Uint8Array>,
): AsyncIterable<Uint8Array> {
  for (let step = first; !step.done; step = await rest.next()) {
    const timer = setTimeout(() => response.destroy(), idleTimeoutMs);
    try {
      yield step.value;
    } finally {
      clearTimeout(timer);
    }
  }
}
