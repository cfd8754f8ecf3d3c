import type { IncomingMessage } from "node:http";
import type { Caller } from "../../backend/caller.js";
import { limitExceeded } from "../../config/limits.js";
import { FileError } from "../../formats/rows/file-error.js";
import { readableFormats, type ReadOptions } from "../../formats/rows/row-file.js";
import { importShape } from "../../transfer/check-options.js";
import { importRows } from "../../transfer/import/import-rows.js";
import type { Exchange } from "../exchange.js";
import { bodyChunks, bodyGone, checkNotCompressed } from "../read-body.js";
import { HttpError, sendText } from "../responses.js";
import { mediaTypes, readQuery } from "./transfer-options.js";

/** What an HTML form on any site can post. */
const formTypes = ["text/plain", "application/x-www-form-urlencoded", "multipart/form-data"];

const cutOff = "The connection closed before the whole file arrived. Nothing was changed.";

export async function receiveImport(
  { request, response, search }: Exchange,
  caller: Caller,
  modelName: string,
): Promise<void> {
  const { limits } = caller.backend;
  const checkLength = (length: number): void => {
    if (length > limits.maxUploadBytes)
      throw limitExceeded(limits, "maxUploadBytes", "The file is too large");
  };
  const options = { ...optionsOfHeaders(request), ...readQuery(search, importShape) };
  checkLength(Number(request.headers["content-length"] ?? 0));
  try {
    const result = await importRows(caller, modelName, bodyChunks(request, cutOff), options, { checkLength });
    sendText(response, 200, "application/json", JSON.stringify(result));
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    const { code, message, faults } = error;
    const body = JSON.stringify({ errors: [{ message, extensions: { code } }], faults });
    sendText(
      response,
      faults.some((fault) => fault.code === "FORBIDDEN") ? 403 : 422,
      "application/json",
      body,
    );
  }
}

function optionsOfHeaders({ headers, readableDidRead }: IncomingMessage): ReadOptions {
  if (readableDidRead) throw bodyGone();
  checkNotCompressed(headers);
  const contentType = headers["content-type"]?.toLowerCase() ?? "";
  if (formTypes.some((type) => contentType.includes(type))) {
    const message =
      "Send the file itself as the body, with a Content-Type such as text/csv or application/octet-stream. Those of HTML forms are refused.";
    throw new HttpError(415, "BAD_INPUT", message);
  }
  // A declared UTF-8 is ignored, since many clients declare it whatever they send.
  const encoding = /;\s*charset="?(?!"|utf-?8)([\w-]+)/.exec(contentType)?.[1];
  return { format: readableFormats.find((format) => contentType.startsWith(mediaTypes[format])), encoding };
}
