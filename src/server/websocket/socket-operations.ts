import { execute, type ExecutionArgs, type ExecutionResult, type GraphQLError } from "graphql";
import { callerFor } from "../../backend/caller.js";
import { shuttingDown } from "../../changes/open-streams.js";
import type { Claims } from "../../config/config.js";
import { limitExceeded } from "../../config/limits.js";
import { RowgateError, type ErrorCode } from "../../errors/rowgate-error.js";
import { subscribeRequest } from "../../graphql/changes/subscribe-request.js";
import { prepareRequest, type PreparedRequest } from "../../graphql/request/prepare-request.js";
import { failedResult, presentErrors } from "../../graphql/request/present-errors.js";
import { requestKey, RequestState } from "../../graphql/request/request-state.js";
import { documentText } from "../../graphql/request/trusted-documents.js";
import { Lifetime } from "../../providers/lifetime.js";
import { checkParams } from "../graphql/read-params.js";
import type { SocketOptions } from "./socket-options.js";

/** graphql-ws hands this back to each later step, as the operation's context. */
interface Operation {
  readonly [requestKey]: RequestState;
  readonly prepared: PreparedRequest;
}

/** The operations of one WebSocket, each under the rules and limits of a request over HTTP. */
export class SocketOperations {
  readonly #running = new Map<unknown, Lifetime>();
  readonly #subscribing = new Set<Promise<unknown>>();
  #refusal: RowgateError | undefined;

  constructor(
    private readonly options: SocketOptions,
    private readonly baseUrl: string,
  ) {}

  begin(id: string, payload: unknown, claims: Claims | undefined): ExecutionArgs | readonly GraphQLError[] {
    const backend = this.options.currentBackend();
    const { config, limits } = backend;
    const caller = callerFor(backend, claims, new Lifetime(limits.timeoutMs));
    const request = new RequestState(caller, { baseUrl: this.baseUrl });
    try {
      if (this.#refusal) throw this.#refusal;
      if (this.#running.size >= limits.maxSocketOperations) {
        throw limitExceeded(limits, "maxSocketOperations", "This WebSocket runs too many operations");
      }
      const params = checkParams(payload);
      const prepared = prepareRequest(caller, { ...params, query: documentText(config, params) });
      this.#running.set(id, caller.lifetime);
      const contextValue: Operation = { [requestKey]: request, prepared };
      return {
        schema: prepared.schema,
        document: prepared.document,
        operationName: params.operationName,
        contextValue,
      };
    } catch (error) {
      return this.present({ [requestKey]: request }, failedResult(error)).errors ?? [];
    }
  }

  async execute(context: unknown): Promise<ExecutionResult> {
    const { prepared, ...contextValue } = context as Operation;
    const { schema, document, operation, variables } = prepared;
    // The protocol does not say when a subscription is live, so a query that follows one waits for that.
    await Promise.all(this.#subscribing);
    return execute({
      schema,
      document,
      operationName: operation.name?.value,
      variableValues: variables,
      contextValue,
    });
  }

  subscribe(context: unknown): ReturnType<typeof subscribeRequest> {
    const { prepared, [requestKey]: request } = context as Operation;
    const results = subscribeRequest(request, prepared);
    const settled = request.caller.lifetime.race(results).catch(() => undefined);
    this.#subscribing.add(settled);
    void settled.then(() => this.#subscribing.delete(settled));
    return results;
  }

  present(context: unknown, raw: ExecutionResult): ExecutionResult {
    const result = presentErrors((context as Operation)[requestKey], raw);
    for (const { extensions } of result.errors ?? [])
      this.options.metrics.countError(extensions.code as ErrorCode);
    return result;
  }

  end(id: string): void {
    this.#running.delete(id);
  }

  /** Stops what the operation has running in the database. */
  cancel(id: unknown): void {
    this.#running.get(id)?.end(wentAway());
  }

  cancelAll(): void {
    this.#refusal = wentAway();
    for (const id of this.#running.keys()) this.cancel(id);
  }

  refuseNew(): void {
    this.#refusal = shuttingDown();
  }
}

function wentAway(): RowgateError {
  return new RowgateError("BAD_INPUT", "The client went away.");
}
