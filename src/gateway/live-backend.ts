import { isDeepStrictEqual } from "node:util";
import type { Backend } from "../access/backend.js";
import { announcerOf } from "../changes/announcer.js";
import { buildSchema } from "../graphql/build-schema.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { Lifetime } from "../providers/lifetime.js";
import type { Provider } from "../providers/provider.js";
import { loadBackend } from "./load-backend.js";

const pollIntervalMs = 2000;
const versionTimeoutMs = 10_000;

/** Built before they are served, so that a fault is found first and no request waits. */
export function buildSchemas(backend: Backend): void {
  const { roles } = backend.config;
  for (const role of roles ? Object.keys(roles) : [undefined]) buildSchema(backend, backend.viewOf(role));
}

export function schemaVersion(provider: Provider): Promise<string> {
  const options = { lifetime: new Lifetime(versionTimeoutMs), snapshot: false, fresh: true };
  return provider.read(options, (session) => announcerOf(provider).feed.schemaVersion(session));
}

/** What is served, which follows the database's schema. A request keeps the backend that it began with. */
export class LiveBackend {
  #lastFailure: string | undefined;
  #turn: Promise<unknown> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(
    public current: Backend,
    /** As it was before `current` was read. */
    private version: string | undefined,
    private readonly onChange: (backend: Backend) => void,
  ) {}

  start(): void {
    this.#pollLater();
  }

  /** Never rejects. Unless `always`, nothing is read if the schema's version is the one last seen. */
  reload(always: boolean): Promise<boolean> {
    const result = this.#turn.then(() => !this.#closed && this.#reload(always));
    this.#turn = result;
    return result;
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    await this.#turn;
  }

  #pollLater(): void {
    if (this.#closed) return;
    this.#timer = setTimeout(() => {
      void this.reload(false).then(() => {
        this.#pollLater();
      });
    }, pollIntervalMs).unref();
  }

  async #reload(always: boolean): Promise<boolean> {
    const { provider, logger } = this.current;
    let version: string | undefined;
    try {
      version = await schemaVersion(provider);
      if (version === this.version && !always) return true;
      announcerOf(provider).schemaChanged();
      await this.#replace();
      this.version = version;
      this.#lastFailure = undefined;
      return true;
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      // A misfit lasts until the schema changes again. Anything else is tried at the next poll.
      const isMisfit = error instanceof RowgateError && error.code === "BAD_CONFIGURATION";
      if (isMisfit) this.version = version;
      if (always || reason !== this.#lastFailure) {
        const what = isMisfit ? "does not fit the configuration" : "could not be read";
        logger[isMisfit ? "error" : "warn"](
          `The database's schema ${what}, so the old one is still served. ${reason}`,
        );
      }
      this.#lastFailure = reason;
      return false;
    }
  }

  async #replace(): Promise<void> {
    const previous = this.current;
    const next = await loadBackend(previous, previous.catalog);
    // Keeping the old one keeps its cached plans, and spares subscribers a RESET.
    // Policies are no part of the tables, but may have changed who reads what.
    if (!next.config.postgres?.rowSecurity && isDeepStrictEqual(tablesOf(previous), tablesOf(next))) return;
    buildSchemas(next);
    this.current = next;
    this.onChange(next);
    next.logger.info("The database's schema changed, and the API has followed");
  }
}

function tablesOf({ catalog }: Backend): unknown {
  return [...catalog.models.values()].map(({ name, table }) => [name, table]);
}
