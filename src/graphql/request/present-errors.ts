import { GraphQLError, type ExecutionResult } from "graphql";
import { Refusal } from "../../edits/refusal.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { RequestErrors } from "./documents.js";
import type { RequestState } from "./request-state.js";

/** A message can quote a client's whole value. */
const longestMessage = 2000;
const mostErrors = 1000;

/** The result of a request that failed before it was executed. */
export function failedResult(thrown: unknown): ExecutionResult {
  if (thrown instanceof RequestErrors) return { errors: thrown.errors };
  if (thrown instanceof GraphQLError) return { errors: [thrown] };
  const originalError = thrown instanceof Error ? thrown : new Error(String(thrown));
  return { errors: [new GraphQLError(originalError.message, { originalError })] };
}

/** Gives each error its code, and hides and logs what a client must not see. */
export function presentErrors<Result extends ExecutionResult>(request: RequestState, result: Result): Result {
  if (!result.errors) return result;
  const logged = new Set<unknown>();
  const errors = result.errors.slice(0, mostErrors).map((error) => {
    let cause: Error = error;
    while (cause instanceof GraphQLError && cause.originalError) cause = cause.originalError;
    const { nodes, path, source, positions } = error;
    const shown = (message: string, extensions: Readonly<Record<string, unknown>>): GraphQLError =>
      new GraphQLError(shortened(message), { nodes, path, source, positions, extensions });

    if (cause instanceof GraphQLError)
      return shown(error.message, { code: "BAD_INPUT", ...error.extensions });
    const { requestId } = request.origin;
    const code = cause instanceof RowgateError ? cause.code : "INTERNAL";
    if (["INTERNAL", "UNAVAILABLE", "OUTCOME_UNKNOWN", "TIMEOUT"].includes(code) && !logged.has(cause)) {
      logged.add(cause);
      request.caller.backend.logger[code === "INTERNAL" ? "error" : "warn"](
        { requestId, err: cause },
        "A field failed",
      );
    }
    if (cause instanceof Refusal) {
      return shown(cause.message, { code, fields: cause.problems[0]?.fields, errors: cause.problems });
    }
    if (cause instanceof RowgateError) return shown(cause.message, { code });
    return shown(
      `The server failed. Its log has the cause${requestId ? `, under request ${requestId}` : ""}.`,
      { code },
    );
  });
  return { ...result, errors };
}

/** The start says what was wrong and the end says why, so the middle goes. */
function shortened(message: string): string {
  const half = longestMessage / 2;
  return message.length <= longestMessage ? message : `${message.slice(0, half)} … ${message.slice(-half)}`;
}
