import type { IncomingMessage } from "node:http";
import { GraphQLError, parse, type ExecutionArgs, type ExecutionResult } from "graphql";
import { CloseCode, makeServer } from "graphql-ws";
import type { WebSocket } from "ws";
import type { Authenticate } from "../../access/tokens.js";
import { callerFor } from "../../backend/caller.js";
import type { Claims } from "../../config/config.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { Lifetime } from "../../providers/lifetime.js";
import { JsonText } from "../../values/json-text.js";
import type { GraphqlServices } from "../graphql/graphql-services.js";
import { parseJson } from "../graphql/read-params.js";
import { SocketOperations } from "./socket-operations.js";
import type { Handshake } from "./through-plugins.js";

export interface SocketOptions extends GraphqlServices {
  readonly authenticate: Authenticate;
}

const goingAway = 1001;
const tryAgainLater = 1013;
const closeTimeoutMs = 1000;
const clientTypes: unknown[] = ["connection_init", "subscribe", "complete", "ping", "pong"];
const emptyPayload = '"payload":{}}';

/** graphql-ws wants a document to execute. It gets this one, and the real operation's results as its root value. */
const placeholder = parse("{ __typename }");

/** One WebSocket, which speaks the graphql-ws protocol. */
export class SocketClient {
  readonly #operations: SocketOperations;
  readonly #handling = new Set<Promise<void>>();
  /** By operation id, the result that is about to be sent. graphql-ws would round its long numbers. */
  readonly #results = new Map<string, string>();
  #handshake: Handshake;
  #isAlive = true;

  constructor(
    private readonly options: SocketOptions,
    private readonly socket: WebSocket,
    upgrade: IncomingMessage,
    baseUrl: string,
  ) {
    this.#handshake = { upgrade, connectionParams: {}, authorization: upgrade.headers.authorization };
    const operations = (this.#operations = new SocketOperations(options, baseUrl));
    const server = makeServer({
      onConnect: ({ connectionParams }) => this.#connect(connectionParams),
      onSubscribe: async (_context, id, payload) => {
        const outcome = await operations.run(id, payload, await this.#claims(), this.#handshake);
        if ("results" in outcome)
          return { document: placeholder, rootValue: outcome.results } as ExecutionArgs;
        return outcome.errors.map((error) => Object.assign(new GraphQLError(""), { toJSON: () => error }));
      },
      execute: ({ rootValue }) => rootValue as ExecutionResult,
      onNext: (_context, id, _payload, _args, result) => {
        if (!(result instanceof JsonText)) throw new TypeError("An operation's results are JSON text");
        this.#results.set(id, result.text);
        return {};
      },
      onComplete(_context, _id, payload) {
        operations.end(payload);
      },
    });
    const closed = server.opened(
      {
        protocol: socket.protocol,
        send: (text) => this.#send(text),
        close: (code, reason) => {
          this.#closeWith(code, reason);
        },
        onMessage: (handle) => {
          socket.on("message", (data: Buffer) => {
            const handling = this.#receive(data, handle).finally(() => this.#handling.delete(handling));
            this.#handling.add(handling);
          });
        },
      },
      undefined,
    );
    // `ws` closes the socket after any error, with the code that fits.
    socket.on("error", () => undefined);
    socket.on("pong", () => (this.#isAlive = true));
    socket.once("close", () => {
      operations.cancelAll();
      void closed();
    });
  }

  /** Drops a client that has not answered the last ping. */
  checkAlive(): void {
    if (this.#isAlive) this.socket.ping();
    else this.socket.terminate();
    this.#isAlive = false;
  }

  async close(): Promise<void> {
    this.#operations.refuseNew();
    const closed = new Promise((resolve) => this.socket.once("close", resolve));
    const giveUp = (): void => {
      this.socket.terminate();
    };
    const { timeoutMs } = this.options.currentBackend().limits;
    await new Lifetime(timeoutMs + closeTimeoutMs).race(Promise.all(this.#handling)).catch(giveUp);
    this.#closeWith(goingAway, "The server is shutting down.");
    await new Lifetime(closeTimeoutMs).race(closed).catch(giveUp);
  }

  async #connect(params: Readonly<Record<string, unknown>> = {}): Promise<boolean> {
    // A browser cannot set a WebSocket's headers.
    const authorization =
      authorizationIn(params) ?? authorizationIn(params.headers) ?? this.#handshake.authorization;
    this.#handshake = { ...this.#handshake, connectionParams: params, authorization };
    callerFor(this.options.currentBackend(), await this.#claims(), new Lifetime());
    return true;
  }

  /** Asked for each operation. An expired token closes the socket, so that the client returns with a new one. */
  async #claims(): Promise<Claims | undefined> {
    return this.options.authenticate(this.#handshake.authorization);
  }

  async #receive(data: Buffer, handle: (message: string) => Promise<void>): Promise<void> {
    const { limits, logger } = this.options.currentBackend();
    try {
      const message = parseJson(data.toString(), "The message", limits) as {
        type?: unknown;
        id?: unknown;
      } | null;
      if (!clientTypes.includes(message?.type)) {
        throw new RowgateError("BAD_INPUT", "The message is not one that a graphql-ws client sends.");
      }
      if (message?.type === "complete") this.#operations.cancel(message.id);
      // graphql-ws also takes a parsed message. Its own parser would round long numbers.
      await handle(message as unknown as string);
    } catch (error) {
      if (error instanceof RowgateError) {
        this.options.metrics.countError(error.code);
        const isRefusal = error.code === "UNAUTHENTICATED" || error.code === "FORBIDDEN";
        const other = error.code === "UNAVAILABLE" ? tryAgainLater : CloseCode.BadRequest;
        this.#closeWith(isRefusal ? CloseCode.Forbidden : other, error.message);
      } else {
        logger.error({ err: error }, "A WebSocket failed");
        this.#closeWith(CloseCode.InternalServerError, "The server failed. Its log has the cause.");
      }
    }
  }

  /** Settles once the text is written, so that a slow client's events wait in their bounded queue. */
  #send(message: string): Promise<void> {
    const { socket } = this;
    const text = this.#withResult(message);
    if (socket.bufferedAmount > this.options.currentBackend().limits.maxResponseBytes) socket.terminate();
    return new Promise((resolve) => {
      socket.send(text, () => {
        resolve();
      });
    });
  }

  /** Puts the result's exact text in place of the empty payload that `onNext` gave graphql-ws. */
  #withResult(message: string): string {
    if (!message.endsWith(emptyPayload)) return message;
    const { id = "" } = JSON.parse(message) as { id?: string };
    const result = this.#results.get(id);
    this.#results.delete(id);
    return result === undefined ? message : `${message.slice(0, -emptyPayload.length)}"payload":${result}}`;
  }

  /** A close frame's reason is at most 123 bytes. */
  #closeWith(code: number | undefined, reason = ""): void {
    this.socket.close(code, reason.replace(/[^ -~]/g, "?").slice(0, 123));
  }
}

function authorizationIn(params: unknown): string | undefined {
  const found = Object.entries(params ?? {}).find(
    ([name]) => name.toLowerCase() === "authorization",
  )?.[1] as unknown;
  if (found === undefined || found === null) return undefined;
  if (typeof found === "string" && /^[\t -~]*$/.test(found.trim())) return found.trim();
  throw new RowgateError("UNAUTHENTICATED", 'The authorization must be text: "Bearer" and a token.');
}
