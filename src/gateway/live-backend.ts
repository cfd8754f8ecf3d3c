import { isDeepStrictEqual } from "node:util";
import type { Backend, Services } from "../backend/backend.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { buildSchema } from "../graphql/build-schema.js";
import { Lifetime } from "../providers/lifetime.js";
import type { BackendLoader } from "./load-backend.js";

const pollIntervalMs = 2000;
const versionTimeoutMs = 10_000;

/** Built before they are served, so that a fault is found first and no request waits. */
function buildSchemas(backend: Backend): void {
  const { roles } = backend.config;
  for (const role of roles ? Object.keys(roles) : [undefined]) buildSchema(backend, backend.viewOf(role));
}

function schemaVersion({ provider, feed }: Services): Promise<string> {
  const options = { lifetime: new Lifetime(versionTimeoutMs), snapshot: false, fresh: true };
  return provider.read(options, (session) => feed.schemaVersion(session));
}

/** What is served, which follows the database's schema. A request keeps the backend that it began with. */
export class LiveBackend {
  #lastFailure: string | undefined;
  #turn: Promise<unknown> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #closed = false;

  private constructor(
    public current: Backend,
    /** The schema's version, read just before `current` was. */
    private version: string,
    private readonly load: BackendLoader,
  ) {}

  static async open(services: Services, load: BackendLoader): Promise<LiveBackend> {
    const version = await schemaVersion(services);
    const backend = await load();
    buildSchemas(backend);
    services.hub.serve(backend);
    return new LiveBackend(backend, version, load);
  }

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
    const { logger } = this.current;
    let { version } = this;
    try {
      version = await schemaVersion(this.current);
      if (version === this.version && !always) return true;
      await this.#replace();
      this.version = version;
      this.#lastFailure = undefined;
      return true;
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      // A schema that does not fit the configuration is not tried again until it changes. Other failures are.
      const doesNotFit = error instanceof RowgateError && error.code === "BAD_CONFIGURATION";
      if (doesNotFit) this.version = version;
      if (always || reason !== this.#lastFailure) {
        const what = doesNotFit ? "does not fit the configuration" : "could not be read";
        logger[doesNotFit ? "error" : "warn"](
          `The database's schema ${what}, so the old one is still served. ${reason}`,
        );
      }
      this.#lastFailure = reason;
      return false;
    }
  }

  async #replace(): Promise<void> {
    const previous = this.current;
    const next = await this.load(previous.catalog);
    // Keeping the old backend keeps its cached plans, and spares subscribers a RESET.
    // Policies are no part of the tables, but may have changed who reads what.
    if (!next.config.postgres?.rowSecurity && isDeepStrictEqual(tablesOf(previous), tablesOf(next))) return;
    buildSchemas(next);
    this.current = next;
    next.hub.serve(next);
    next.logger.info("The database's schema changed, and the API has followed");
  }
}

function tablesOf({ catalog }: Backend): unknown {
  return [...catalog.models.values()].map(({ name, table }) => [name, table]);
}
