import { createClient as createSseClient } from "graphql-sse";
import { createClient as createSocketClient } from "graphql-ws";
import { onTestFinished, vi } from "vitest";
import WebSocket from "ws";

export const patience = { timeout: 20_000, interval: 5 };

/** What a subscription has received. `events` holds the value of each result's one field. */
function collector() {
  const seen = { events: [] as any[], errors: [] as any[], ended: false };
  let taken = 0;
  const sink = {
    next({ data, errors = [] }: any) {
      seen.errors.push(...errors);
      if (data) seen.events.push(Object.values(data)[0]);
    },
    error(error: any) {
      seen.errors.push(...[error].flat());
      seen.ended = true;
    },
    complete: () => (seen.ended = true),
  };
  const until = (holds: () => unknown) =>
    vi.waitFor(() => {
      if (!holds()) throw new Error(`Still waiting, with ${JSON.stringify(seen).slice(0, 2000)}`);
    }, patience);
  return {
    sink,
    subscription: Object.assign(seen, {
      /** The next `count` events. */
      async take(count = 1) {
        await until(() => seen.events.length >= taken + count);
        return seen.events.slice(taken, (taken += count));
      },
      /** The next events, up to the first that `isLast`. */
      async takeThrough(isLast: (event: any) => boolean) {
        await until(() => seen.events.slice(taken).some(isLast));
        return seen.events.slice(taken, (taken += seen.events.slice(taken).findIndex(isLast) + 1));
      },
      /** The errors with which it ended. */
      end: () => until(() => seen.ended).then(() => seen.errors),
    }),
  };
}

interface Options {
  readonly token?: string;
  readonly variables?: Record<string, unknown>;
}

export function socketClient(url: string, token?: string, options = {}) {
  const client = createSocketClient({
    url: url.replace("http", "ws"),
    webSocketImpl: WebSocket,
    retryAttempts: 0,
    connectionParams: token ? { authorization: `Bearer ${token}` } : {},
    ...options,
  });
  onTestFinished(() => Promise.resolve(client.dispose()).catch(() => undefined));
  return client;
}

/** Runs one operation on a socket. */
export function run(
  client: ReturnType<typeof socketClient>,
  query: string,
  variables?: Options["variables"],
) {
  const { sink, subscription } = collector();
  return Object.assign(subscription, { stop: client.subscribe({ query, variables }, sink) });
}

/** Each of these settles when the subscription is live, or has been refused. */
export async function overSse(url: string, query: string, { token, variables }: Options = {}) {
  const { sink, subscription } = collector();
  const headers: Record<string, string> = token ? { authorization: `Bearer ${token}` } : {};
  const client = createSseClient({ url, headers, retryAttempts: 0 });
  onTestFinished(() => client.dispose());
  let connected = false;
  const stop = client.subscribe({ query, variables }, sink, { connected: () => (connected = true) });
  await vi.waitUntil(() => connected || subscription.ended, patience);
  return Object.assign(subscription, { stop });
}

export async function overSocket(url: string, query: string, { token, variables }: Options = {}) {
  const client = socketClient(url, token);
  const subscription = run(client, query, variables);
  await run(client, "{ __typename }").end();
  return subscription;
}

export const transports = [
  { transport: "server-sent events", subscribe: overSse },
  { transport: "graphql-ws", subscribe: overSocket },
];

export async function gauge(url: string, name: string) {
  const text = await (await fetch(url.replace("graphql", "metrics"))).text();
  return Number(new RegExp(`^${name} (\\d+)`, "m").exec(text)?.[1]);
}
