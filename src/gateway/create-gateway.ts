import type { Backend } from "../backend/backend.js";
import { checkConfig } from "../config/check-config.js";
import { buildSchema } from "../graphql/build-schema.js";
import { Lifetime } from "../providers/lifetime.js";
import { blobRoutes } from "../server/blobs/blob-routes.js";
import { browserRoutes } from "../server/browser/browser-routes.js";
import { createHandler } from "../server/create-handler.js";
import { createLogger } from "../server/create-logger.js";
import { graphqlRoute } from "../server/graphql/graphql-route.js";
import { graphqlServices } from "../server/graphql/graphql-services.js";
import { listen, type Listener } from "../server/listen.js";
import { Metrics } from "../server/metrics.js";
import { transferRoutes } from "../server/transfer/transfer-routes.js";
import { WebSockets } from "../server/websocket/websockets.js";
import { sql } from "../sql/sql.js";
import { changeMethods } from "./change-methods.js";
import { execute } from "./execute.js";
import type { ExecuteRequest, Gateway, GatewayConfig } from "./gateway.js";
import { blobMethods, transferMethods } from "./library-methods.js";
import { LiveBackend } from "./live-backend.js";
import { openServices } from "./open-backend.js";

const readinessTimeoutMs = 2000;

/** Opens a database and makes its API. Nothing listens until `listen` is called or `handler` is mounted. */
export async function createGateway(config: GatewayConfig): Promise<Gateway> {
  checkConfig(config);
  const { services, load } = await openServices(config, createLogger(config.logLevel));
  try {
    return await serve(config, await LiveBackend.open(services, load));
  } catch (error) {
    await services.close();
    throw error;
  }
}

async function serve(config: GatewayConfig, live: LiveBackend): Promise<Gateway> {
  const { logger, provider, feed, hub } = live.current;
  const currentBackend = (): Backend => live.current;

  const metrics = new Metrics();
  metrics.addGauge("rowgate_subscriptions", "Running subscriptions.", () => hub.streams.count);
  const graphql = graphqlServices(currentBackend, metrics, config.plugins);
  const webSockets = new WebSockets(graphql);
  const endSubscriptions = (): Promise<void> => {
    hub.close();
    return webSockets.close();
  };
  const routes = [
    { ...graphqlRoute(graphql), drain: endSubscriptions },
    ...blobRoutes(currentBackend),
    ...transferRoutes(currentBackend),
    ...browserRoutes(),
  ];
  const isReady = (): Promise<boolean> =>
    provider
      .read({ lifetime: new Lifetime(readinessTimeoutMs), snapshot: false, fresh: true }, (session) =>
        session.rows(provider.probe ?? sql`select 1`),
      )
      .then(
        () => true,
        () => false,
      );
  const handler = createHandler({ config, logger, routes, isReady, metrics });
  const listeners: Listener[] = [];
  let closing: Promise<void> | undefined;

  async function close(): Promise<void> {
    await Promise.all(listeners.map((listener) => listener.close()));
    await handler.drain();
    await Promise.all([live.close(), feed.close()]);
    await live.current.close();
  }

  live.start();
  await feed.start(hub);
  return {
    get schema() {
      const current = currentBackend();
      return buildSchema(current, current.viewOf());
    },
    execute: (request: string | ExecuteRequest, variables?: ExecuteRequest["variables"]) =>
      execute<never>(currentBackend(), typeof request === "string" ? { query: request, variables } : request),
    ...blobMethods(currentBackend),
    ...changeMethods(hub),
    ...transferMethods(currentBackend),
    handler,
    attach(server, path) {
      webSockets.attach(server, handler, path);
    },
    reload: () => live.reload(true),
    async listen(address) {
      const listener = await listen(handler, config, address);
      webSockets.attach(listener.server, handler);
      listeners.push(listener);
      return { url: listener.url };
    },
    close: () => (closing ??= close()),
  };
}
