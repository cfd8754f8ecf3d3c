import type { Logger } from "pino";
import type { Config } from "../../config/config.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { Lifetime } from "../lifetime.js";
import type { OpenDatabase } from "../open-provider.js";
import type { Provider, ReadOptions, SessionOptions } from "../provider.js";
import type { Session } from "../session.js";
import { postgresBlobStore } from "./blobs/blob-store.js";
import { postgresFeed } from "./changes/feed.js";
import { Connection } from "./connections/connection.js";
import { Connector, type WarnOnce } from "./connections/connector.js";
import { ConstraintIndex } from "./errors/constraint-index.js";
import { compileAsAnyRole, describeQuery, describeStatement } from "./schema/describe-query.js";
import { dialect } from "./dialect.js";
import { chooseSchemas } from "./schema/choose-schemas.js";
import { introspect, servedSchemas } from "./schema/introspect.js";
import { Lease, type Mode, type Shared } from "./connections/lease.js";
import { defaultPoolSize, Pool } from "./connections/pool.js";
import { ReplicaSet } from "./replicas/replica-set.js";
import { allowedRoles } from "./connections/row-security.js";
import { PostgresSession } from "./session.js";
import { sharingTrips } from "./connections/shared-trips.js";
import { PostgresTransaction } from "./transaction.js";
import { isStaleStatement } from "./errors/translate-error.js";
import { TypeCatalog } from "./schema/type-catalog.js";

export async function openPostgres(url: string, given: Config, logger?: Logger): Promise<OpenDatabase> {
  const {
    pool: poolConfig,
    preparedStatements,
    listenUrl,
    replicas: replicaUrls = [],
  } = given.postgres ?? {};
  // Commands such as `copy` keep the schema's warnings to themselves by default, but must show these.
  const warn = warningOnce(logger?.child({}, { level: given.logLevel ?? "warn" }));
  const connectorTo = (address: string): Connector => new Connector(address, warn);
  const primary = connectorTo(url);
  const pool = new Pool(
    () => Connection.open(primary, preparedStatements),
    poolConfig?.max ?? defaultPoolSize,
  );
  let schemas: Config["schemas"];
  try {
    const connection = await pool.acquire(new Lifetime(), false);
    schemas = await chooseSchemas(connection, given.schemas, primary.settings.schema, warn).finally(() => {
      pool.release(connection);
    });
  } catch (error) {
    await pool.close();
    throw error;
  }
  const config = { ...given, schemas };
  const replicas =
    replicaUrls.length > 0
      ? new ReplicaSet(primary, replicaUrls.map(connectorTo), given.postgres ?? {}, logger)
      : undefined;
  return {
    provider: postgresProvider(pool, replicas, config),
    feed: postgresFeed(listenUrl === undefined ? primary : connectorTo(listenUrl), config),
    schemas,
  };
}

function warningOnce(logger: Logger | undefined): WarnOnce {
  const topics = new Set<string>();
  return (message, topic = message) => {
    if (!topics.has(topic)) logger?.warn(message);
    topics.add(topic);
  };
}

function postgresProvider(pool: Pool, replicas: ReplicaSet | undefined, config: Config): Provider {
  const shared: Shared = {
    pool,
    types: new TypeCatalog(servedSchemas(config)[0]),
    constraints: new ConstraintIndex(),
  };
  const roles = allowedRoles(config);
  let lastTables: string | undefined;

  function checkRole(options: SessionOptions): void {
    const role = options.identity?.role;
    if (role !== undefined && roles && !roles.includes(role)) {
      throw new RowgateError(
        "FORBIDDEN",
        "The request's role is not among postgres.rowSecurity.allowedRoles.",
      );
    }
  }

  async function lease(options: SessionOptions, mode: Mode, long = false): Promise<Lease> {
    checkRole(options);
    return new Lease(shared, await pool.acquire(options.lifetime, long), options, mode);
  }

  async function inspect<Result>(
    mode: Mode,
    work: (leased: Lease) => Promise<Result>,
    identity?: SessionOptions["identity"],
  ): Promise<Result> {
    const leased = await lease({ lifetime: new Lifetime(), identity }, mode);
    return leased.run(() => work(leased));
  }

  function compile<Result>(work: (leased: Lease) => Promise<Result>): Promise<Result> {
    return compileAsAnyRole(roles ?? [], (identity) => inspect("read", work, identity));
  }

  async function readOnPrimary<Result>(
    options: ReadOptions,
    work: (session: Session) => Promise<Result>,
  ): Promise<Result> {
    const { snapshot, streaming = false } = options;
    for (let mayRepeat = !streaming; ; mayRepeat = false) {
      const leased = await lease(options, snapshot || streaming ? "snapshot" : "read", streaming);
      try {
        return await leased.run(() => work(new PostgresSession(leased)));
      } catch (error) {
        if (!mayRepeat || !(error instanceof RowgateError) || !isStaleStatement(error.cause)) throw error;
      }
    }
  }

  async function readOnReplica<Result>(
    set: ReplicaSet,
    options: ReadOptions,
    work: (session: Session) => Promise<Result>,
  ): Promise<Result> {
    // A replica may cancel a long read at any time, and streaming work cannot be started again.
    if (options.fresh || options.streaming) return readOnPrimary(options, work);
    checkRole(options);
    return set.read(
      options.lifetime,
      (replicaPool, connection) => {
        const mode = options.snapshot ? "snapshot" : "read";
        const leased = new Lease({ ...shared, pool: replicaPool }, connection, options, mode);
        return leased.run(() => work(new PostgresSession(leased)));
      },
      () => readOnPrimary(options, work),
    );
  }

  return {
    dialect,
    blobs: postgresBlobStore,
    readsLeaveWritersFree: true,
    async introspect() {
      const { tables, warnings, types, constraints } = await inspect("snapshot", (leased) =>
        introspect(new PostgresSession(leased), config),
      );
      Object.assign(shared, { types, constraints });
      const described = JSON.stringify(tables);
      if (lastTables !== undefined && lastTables !== described) {
        pool.forgetStatements();
        replicas?.forgetStatements();
      }
      lastTables = described;
      return { tables, warnings };
    },
    describeQuery: (query) => compile((leased) => describeQuery(leased, query)),
    async checkStatement(statement) {
      await compile((leased) => describeStatement(leased, statement));
    },
    read: replicas
      ? (options, work) => readOnReplica(replicas, options, work)
      : sharingTrips(readOnPrimary, (options) => lease(options, "read")),
    async write(options, work) {
      const leased = await lease(options, options.dryRun ? "write" : "autocommit");
      const transaction = new PostgresTransaction(leased, options.dryRun);
      try {
        return await leased.run(async () => {
          const result = await work(transaction);
          await transaction.finish();
          return result;
        });
      } finally {
        if (leased.committed) options.onCommit?.();
      }
    },
    async close() {
      await replicas?.close();
      await pool.close();
    },
  };
}
