import { OperationTypeNode, type ExecutionResult, type GraphQLFormattedError } from "graphql";
import { callerFor } from "../../backend/caller.js";
import { shuttingDown } from "../../changes/open-streams.js";
import type { Claims } from "../../config/config.js";
import { limitExceeded } from "../../config/limits.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { failedResult, presentErrors } from "../../graphql/request/present-errors.js";
import { RequestState } from "../../graphql/request/request-state.js";
import { Lifetime } from "../../providers/lifetime.js";
import { JsonText } from "../../values/json-text.js";
import type { GraphqlServices } from "../graphql/graphql-services.js";
import { checkParams, type RequestParams } from "../graphql/read-params.js";
import { isStream, mapResults, resultJson, type Results } from "../graphql/results.js";
import { runOperation, type Transport } from "../graphql/run-operation.js";
import { postRequestOf, runThroughPlugins, type Handshake } from "./through-plugins.js";

/** The protocol sends an operation's results in `next` messages, or one `error` message if it never began. */
type Outcome =
  { readonly results: Results<JsonText> } | { readonly errors: readonly GraphQLFormattedError[] };

/** Subscribers who share a result share its text. */
const texts = new WeakMap<ExecutionResult, JsonText>();

/** The operations of one WebSocket, each under the rules and limits of a request over HTTP. */
export class SocketOperations {
  /** By the payload of the `subscribe` message, as a client may use an id again before its operation has ended. */
  readonly #running = new Map<object, { readonly id: string; readonly lifetime: Lifetime }>();
  /** One for each operation that may yet turn out to be a subscription that is not live. */
  readonly #starting = new Set<Promise<unknown>>();
  #refusal: RowgateError | undefined;

  constructor(
    private readonly services: GraphqlServices,
    private readonly baseUrl: string,
  ) {}

  async run(id: string, payload: object, claims: Claims | undefined, handshake: Handshake): Promise<Outcome> {
    const { currentBackend, metrics } = this.services;
    const backend = currentBackend();
    const { limits } = backend;
    const lifetime = new Lifetime(limits.timeoutMs);
    const request = new RequestState(callerFor(backend, claims, lifetime), { baseUrl: this.baseUrl });
    const earlier = [...this.#starting];
    const started = this.#trackStart(lifetime);
    const progress = { hasBegun: false };
    // The protocol does not say when a subscription is live, so a query that follows one waits for that.
    const admit = async (kind: OperationTypeNode): Promise<void> => {
      progress.hasBegun = true;
      if (kind === OperationTypeNode.SUBSCRIPTION) return;
      started();
      await Promise.all(earlier);
    };

    let results: Results<JsonText>;
    try {
      if (this.#refusal) throw this.#refusal;
      if (this.#running.size >= limits.maxSocketOperations) {
        throw limitExceeded(limits, "maxSocketOperations", "This WebSocket runs too many operations");
      }
      this.#running.set(payload, { id, lifetime });
      results = await this.#resultsOf(request, checkParams(payload), handshake, admit);
    } catch (error) {
      results = textOf(presentErrors(request, failedResult(error), metrics));
    }
    started();

    if (progress.hasBegun || isStream(results)) return { results };
    const { data, errors } = JSON.parse(results.text) as { data?: unknown; errors?: GraphQLFormattedError[] };
    // A plugin may have answered by itself, as a cache does.
    if (data !== undefined || !errors) return { results };
    this.end(payload);
    return { errors };
  }

  end(payload: object): void {
    this.#running.delete(payload);
  }

  /** Stops what the operation has running in the database. */
  cancel(id: unknown): void {
    for (const running of this.#running.values()) if (running.id === id) running.lifetime.end(wentAway());
  }

  cancelAll(): void {
    this.#refusal = wentAway();
    for (const { lifetime } of this.#running.values()) lifetime.end(this.#refusal);
  }

  refuseNew(): void {
    this.#refusal = shuttingDown();
  }

  async #resultsOf(
    request: RequestState,
    params: RequestParams,
    handshake: Handshake,
    admit: Transport["admit"],
  ): Promise<Results<JsonText>> {
    const { metrics, hasPlugins, yoga } = this.services;
    const { upgrade: req, connectionParams } = handshake;
    const context = (): object => ({ req, connectionParams, params, request: postRequestOf(handshake) });
    const transport: Transport = { takesJson: true, metrics, admit, context };
    if (hasPlugins) return runThroughPlugins(await yoga(), handshake, { request, params, transport });
    const answer = await runOperation(request, params, transport);
    return Buffer.isBuffer(answer) ? new JsonText(resultJson(answer)) : mapResults(answer, textOf);
  }

  /** Gives the function to call once later operations need not wait for this one. */
  #trackStart(lifetime: Lifetime): () => void {
    let started = (): void => undefined;
    const starting: Promise<unknown> = new Promise<void>((resolve) => {
      const stopListening = lifetime.onEnd(() => {
        started();
      });
      started = () => {
        stopListening();
        this.#starting.delete(starting);
        resolve();
      };
    });
    this.#starting.add(starting);
    return started;
  }
}

function textOf(result: ExecutionResult): JsonText {
  let text = texts.get(result);
  if (!text) texts.set(result, (text = new JsonText(resultJson(result))));
  return text;
}

function wentAway(): RowgateError {
  return new RowgateError("BAD_INPUT", "The client went away.");
}
