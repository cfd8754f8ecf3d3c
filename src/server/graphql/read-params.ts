import type { Limits } from "../../config/config.js";
import { defaultLimits, limitExceeded } from "../../config/limits.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import type { GraphqlParams } from "../../graphql/request/prepare-request.js";
import type { DocumentReference } from "../../graphql/request/trusted-documents.js";
import { ExactNumber, parseExactJson } from "../../values/exact-json.js";
import { endOfString } from "../../values/syntax/json-string.js";
import type { Exchange } from "../exchange.js";
import { readBody } from "../read-body.js";
import { HttpError } from "../responses.js";

export type RequestParams = Omit<GraphqlParams, "query"> & DocumentReference;

const json = /^application\/(?:graphql\+)?json\s*(?:;|$)/i;

/** The parameters of a GET, or of a POST. A POST must be JSON, which no HTML form can send. */
export async function readParams({ request, search }: Exchange, limits: Limits): Promise<RequestParams> {
  if (request.method === "GET") {
    const params: Record<string, unknown> = Object.fromEntries(new URLSearchParams(search));
    for (const name of ["variables", "extensions"]) {
      const text = params[name];
      params[name] =
        typeof text === "string" && text !== "" ? parseJson(text, `"${name}"`, limits) : undefined;
    }
    return checkParams(params);
  }
  if (!json.test(request.headers["content-type"] ?? "")) {
    throw new HttpError(415, "BAD_INPUT", "Send the request as JSON, with Content-Type: application/json.");
  }
  return checkParams(parseJson(await readBody(request, limits), "The request body", limits));
}

export function parseJson(text: string, subject: string, limits: Limits): unknown {
  if (text.length > 100_000) checkShape(text, limits);
  try {
    return parseExactJson(text);
  } catch {
    throw new RowgateError("BAD_INPUT", `${subject} is not valid JSON.`);
  }
}

export function checkParams(params: unknown): RequestParams {
  if (!isRecord(params))
    throw new RowgateError("BAD_INPUT", "The request must be one JSON object; batches are not served.");
  for (const name of ["query", "operationName", "documentId"]) {
    if (typeof (params[name] ?? "") !== "string")
      throw new RowgateError("BAD_INPUT", `"${name}" must be a string.`);
  }
  for (const name of ["variables", "extensions"]) {
    if (!isRecord(params[name] ?? {})) throw new RowgateError("BAD_INPUT", `"${name}" must be an object.`);
  }
  if ((params.query ?? params.documentId ?? params.extensions ?? null) === null) {
    throw new RowgateError("BAD_INPUT", 'The request has no "query".');
  }
  return params;
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return (
    typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof ExactNumber)
  );
}

/** Parsed JSON can take thirty times the memory of its text, so a large body's values are counted first. */
function checkShape(text: string, limits: Limits): void {
  const maxValues = 100 * Math.max(limits.maxEdits, defaultLimits.maxEdits);
  const token = /["[\]{},]/g;
  let values = 0;
  let nesting = 0;
  while (token.test(text)) {
    const found = text[token.lastIndex - 1];
    if (found === '"') {
      const end = endOfString(text, token.lastIndex - 1);
      token.lastIndex = end < 0 ? text.length : end;
    } else if (found === ",") values++;
    else if (found === "]" || found === "}") nesting--;
    else {
      values += 5;
      if (++nesting > 2000) throw limitExceeded(limits, "maxDepth", "The request is nested too deeply");
    }
    if (values > maxValues) throw limitExceeded(limits, "maxEdits", "The request holds too many values");
  }
}
