import { GraphQLError, type ExecutionResult } from "graphql";
import { namingViews } from "../../backend/caller.js";
import { Refusal } from "../../edits/refusal.js";
import { RowgateError, type ErrorCode } from "../../errors/rowgate-error.js";
import { suggest } from "../../errors/suggest.js";
import { ViewError } from "../../providers/view-error.js";
import { RequestErrors } from "./documents.js";
import type { RequestState } from "./request-state.js";

/** Messages are cut to this length, as one can quote a client's whole value. */
const maxMessageLength = 2000;
const maxErrors = 1000;

/** The result of a request that failed before it was executed. */
export function failedResult(thrown: unknown): ExecutionResult {
  if (thrown instanceof RequestErrors) return { errors: thrown.errors };
  if (thrown instanceof GraphQLError) return { errors: [thrown] };
  const originalError = thrown instanceof Error ? thrown : new Error(String(thrown));
  return { errors: [new GraphQLError(originalError.message, { originalError })] };
}

/** An error that is ready for the client. Its `originalError`, which is never sent, is there for plugins. */
class PresentedError extends GraphQLError {}

/** Gives each error its code, and hides and logs what a client must not see. No error is presented twice. */
export function presentErrors(
  request: RequestState,
  result: ExecutionResult,
  counter?: { countError(code: ErrorCode): void },
): ExecutionResult {
  if (!result.errors) return result;
  const logged = new Set<unknown>();
  const errors = result.errors.slice(0, maxErrors).map((error) => {
    if (error instanceof PresentedError) return error;
    const { message, extensions } = describe(request, error, logged);
    counter?.countError(extensions.code as ErrorCode);
    const { nodes, path, source, positions, originalError } = error;
    return new PresentedError(shortened(message), {
      nodes,
      path,
      source,
      positions,
      originalError,
      extensions,
    });
  });
  return { ...result, errors };
}

function describe(
  request: RequestState,
  error: GraphQLError,
  logged: Set<unknown>,
): { readonly message: string; readonly extensions: Readonly<Record<string, unknown>> } {
  let cause: Error = error;
  while (cause instanceof GraphQLError && cause.originalError) cause = cause.originalError;
  if (cause instanceof GraphQLError)
    return { message: withCloseNames(error.message), extensions: { code: "BAD_INPUT", ...error.extensions } };

  const { requestId } = request.origin;
  const code = cause instanceof RowgateError ? cause.code : "INTERNAL";
  // The database's own words on a view's failure may quote a row, so only the log has them.
  const isLogged =
    ["INTERNAL", "UNAVAILABLE", "OUTCOME_UNKNOWN", "TIMEOUT"].includes(code) || cause instanceof ViewError;
  if (isLogged && !logged.has(cause)) {
    logged.add(cause);
    const level = code === "INTERNAL" ? "error" : "warn";
    request.caller.backend.logger[level]({ requestId, err: cause }, "A field failed");
  }
  if (cause instanceof Refusal) {
    const { message, problems } = cause;
    return { message, extensions: { code, fields: problems[0]?.fields, errors: problems } };
  }
  const named = namingViews(request.caller, cause);
  if (named instanceof RowgateError) return { message: named.message, extensions: { code: named.code } };
  const where = requestId ? `, under request ${requestId}` : "";
  return { message: `The server failed. Its log has the cause${where}.`, extensions: { code } };
}

const unknownName = /(?:Cannot query field|Unknown argument|Unknown type|Field|Value) "(\w+)"/g;
const offeredNames = / Did you mean (?:the enum value )?((?:"\w+"(?:,? or |, )?)+)\?$/;

/** The graphql package offers far names too, such as `not` for `posts`. Only a close one is kept. */
function withCloseNames(message: string): string {
  const offer = offeredNames.exec(message);
  const name = offer && [...message.matchAll(unknownName)].at(-1)?.[1];
  if (!name) return message;
  const offered = (offer[1]?.match(/"\w+"/g) ?? []).map((quoted) => quoted.slice(1, -1));
  return message.slice(0, offer.index) + suggest(name, offered);
}

/** Cuts out the middle, since the start says what was wrong and the end says why. */
function shortened(message: string): string {
  const half = maxMessageLength / 2;
  return message.length <= maxMessageLength ? message : `${message.slice(0, half)} … ${message.slice(-half)}`;
}
