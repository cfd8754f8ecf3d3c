import type { IncomingMessage, Server, ServerResponse } from "node:http";
import type { GraphQLFormattedError, GraphQLSchema } from "graphql";
import type { Plugin } from "graphql-yoga";
import type { Claims, Config, HookValue } from "../config/config.js";
import type { Extend } from "../graphql/schema/builder.js";
import type { ModelSource } from "../sources/model-definition.js";
import type { ChangeMethods } from "./change-methods.js";
import type { BlobMethods, TransferMethods } from "./library-methods.js";

export interface GatewayConfig extends Config {
  /** Models that are not tables, by the name that a table would have. */
  readonly sources?: Readonly<Record<string, ModelSource>>;
  /** Adds your own types and fields through the Pothos builder. */
  readonly extend?: Extend;
  /** Yoga plugins. With any, every operation over HTTP or a WebSocket goes through Yoga. */
  readonly plugins?: readonly Plugin[];
}

/** Gives a configuration its type, and nothing more. */
export function defineConfig(config: GatewayConfig): GatewayConfig {
  return config;
}

export interface ExecuteRequest {
  readonly query: string;
  readonly variables?: Readonly<Record<string, unknown>>;
  readonly operationName?: string;
  /** Stand for a verified token. Without them the request is one with no token. */
  readonly claims?: Claims;
}

/** What a client would get over HTTP, parsed. A number in a JSON value that would be rounded is an `ExactNumber`. */
export interface ExecuteResult<Data = HookValue> {
  readonly data?: Data | null;
  readonly errors?: readonly GraphQLFormattedError[];
}

export interface Gateway extends BlobMethods, ChangeMethods, TransferMethods {
  /** The schema of all that is served, as it is now. */
  readonly schema: GraphQLSchema;
  /** Runs a query or a mutation in this process, under the same rules and limits as over HTTP. */
  execute<Data = HookValue>(request: ExecuteRequest): Promise<ExecuteResult<Data>>;
  execute<Data = HookValue>(
    query: string,
    variables?: ExecuteRequest["variables"],
  ): Promise<ExecuteResult<Data>>;
  /** A `node:http` listener. As middleware, it passes on the paths that are not its own. */
  readonly handler: (request: IncomingMessage, response: ServerResponse, next?: () => void) => void;
  /** Serves WebSockets on a server in which `handler` is mounted. `path` is the whole one, "/graphql" by default. */
  attach(server: Server, path?: string): void;
  /**
   * Reads the database's schema now, as happens by itself within seconds of a migration. If the
   * configuration does not fit it, the old one is kept, the log says why, and the result is false.
   */
  reload(): Promise<boolean>;
  /** Listens on 127.0.0.1:4000 by default; port 0 picks a free one. `url` is that of the GraphQL endpoint. */
  listen(address?: { readonly host?: string; readonly port?: number }): Promise<{ readonly url: string }>;
  /** Lets running requests finish, then closes the server and the database. */
  close(): Promise<void>;
}
