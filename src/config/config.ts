import type { ScalarName } from "../values/value-type.js";

type Awaitable<Result> = Result | Promise<Result>;

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a row's types are known only at run time, and hooks should not need casts
export type HookValue = any;
export type HookValues = Readonly<Record<string, HookValue>>;
export type Claims = Readonly<Record<string, unknown>>;

export interface HookContext {
  /** The whole row as it would become. What the database has yet to make is undefined. */
  readonly values: HookValues;
  /** The locked row; null on create. */
  readonly previous: HookValues | null;
  /** The fields that the edit changes. */
  readonly changed: readonly string[];
  /** "read" and "execute" are for the parameters of a named query and of a named statement. */
  readonly operation: "create" | "update" | "delete" | "read" | "execute";
  readonly dryRun: boolean;
  readonly claims: Claims;
  /** Runs SQL in the edit's transaction. Mark values with `$1` or `?`, on either engine. */
  readonly query: (sql: string, params?: readonly unknown[]) => Promise<Record<string, HookValue>[]>;
}

type HookRefusal = string | { readonly message: string; readonly fields?: readonly string[] };

// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- a hook that accepts need not return
type Accepted = void | undefined | null;

export type ValidateHook = (value: HookValue, context: HookContext) => Awaitable<string | Accepted>;
export type ValidateSetHook = (
  context: HookContext,
) => Awaitable<HookRefusal | readonly (HookRefusal | undefined)[] | Accepted>;

export interface ColumnConfig {
  readonly type?: ScalarName;
  readonly nullable?: boolean;
  readonly title?: string;
  readonly description?: string;
  readonly readOnly?: boolean;
  readonly hidden?: boolean;
  readonly plugin?: string;
  readonly validate?: ValidateHook;
}

export interface ModelConfig {
  readonly title?: string;
  readonly description?: string;
  readonly columns?: Readonly<Record<string, ColumnConfig>>;
  readonly key?: readonly string[];
  /** `on` maps this model's fields to the target's. */
  readonly relations?: Readonly<
    Record<string, { readonly to: string; readonly on: Readonly<Record<string, string>> }>
  >;
  readonly validateSet?: ValidateSetHook | readonly ValidateSetHook[];
  readonly layout?: { readonly file: string; readonly form?: string };
}

export interface StatementConfig {
  readonly sql: string;
  readonly description?: string;
  readonly validateSet?: ValidateSetHook | readonly ValidateSetHook[];
}

export interface QueryConfig extends StatementConfig {
  readonly key?: readonly string[];
  readonly columns?: ModelConfig["columns"];
  readonly relations?: ModelConfig["relations"];
}

/** A filter as the API takes it, in which any operand may be `{ $claim: "name" }`. */
export type RuleFilter = Readonly<Record<string, unknown>>;

export interface Rule {
  readonly where?: RuleFilter;
  /** Left out, every column. */
  readonly columns?: readonly string[];
  /** Values that the server sets, each a wire value or `{ $claim: "name" }`. On create and update. */
  readonly preset?: Readonly<Record<string, unknown>>;
}

export type Grants = Readonly<
  Partial<Record<"read" | "create" | "update" | "delete", boolean | Rule> & { execute: boolean }>
>;

/** By type name, or by the name of a query, a statement or an `extend` field. */
export type RoleConfig = "*" | Readonly<Record<string, Grants | "*">>;

export interface AuthConfig {
  readonly jwt?: {
    readonly secret?: string;
    readonly jwksUrl?: string;
    readonly issuer?: string;
    readonly audience?: string;
    /** "role" by default. */
    readonly roleClaim?: string;
  };
  readonly urlSecret?: string;
  /** How long a signed blob URL lasts at most; 900 by default. */
  readonly urlLifetimeSeconds?: number;
}

export interface Limits {
  readonly defaultPageSize: number;
  readonly maxPageSize: number;
  readonly maxDepth: number;
  readonly maxFields: number;
  readonly maxRows: number;
  readonly maxResponseBytes: number;
  readonly maxBodyBytes: number;
  readonly maxEdits: number;
  readonly maxBlobReadBytes: number;
  readonly maxUploadBytes: number;
  readonly maxTemporaryBytes: number;
  readonly maxSubscriptions: number;
  readonly maxSocketOperations: number;
  readonly timeoutMs: number;
}

export interface PostgresConfig {
  readonly rowSecurity?: { readonly allowedRoles: readonly string[]; readonly anonymousRole?: string };
  readonly replicas?: readonly string[];
  /** How long a read waits for a replica to catch up before it goes to the primary; 50 by default. */
  readonly replicaWaitMs?: number;
  /** A URL that bypasses the pooler, for `LISTEN`. */
  readonly listenUrl?: string;
  readonly pool?: { readonly max?: number };
  readonly preparedStatements?: boolean;
}

export interface SqliteConfig {
  readonly journalMode?: "delete" | "truncate" | "persist" | "wal";
  readonly synchronous?: "off" | "normal" | "full" | "extra";
}

export type LogLevel = "debug" | "info" | "warn" | "error" | "silent";

/** The settings that are plain data or hooks. `GatewayConfig` adds those that need later layers' types. */
export interface Config {
  /** A file path, `sqlite:PATH` or `postgres://…`. */
  readonly database?: string;
  /** The PostgreSQL schemas to serve; `["public"]` by default. */
  readonly schemas?: readonly string[];
  readonly readOnly?: boolean;
  /** Allows listening beyond loopback with neither `auth` nor `roles`. */
  readonly public?: boolean;
  readonly logLevel?: LogLevel;
  readonly names?: Readonly<Record<string, string>>;
  readonly exclude?: readonly string[];
  readonly models?: Readonly<Record<string, ModelConfig>>;
  readonly queries?: Readonly<Record<string, QueryConfig>>;
  readonly statements?: Readonly<Record<string, StatementConfig>>;
  readonly auth?: AuthConfig;
  readonly roles?: Readonly<Record<string, RoleConfig>>;
  readonly limits?: Partial<Limits>;
  readonly cors?: { readonly origins: readonly string[] | "*"; readonly credentials?: boolean };
  readonly allowedHosts?: readonly string[];
  readonly publicUrl?: string;
  /** Documents by id. When set, clients may run these and no others. */
  readonly trustedDocuments?: Readonly<Record<string, string>>;
  readonly postgres?: PostgresConfig;
  readonly sqlite?: SqliteConfig;
}
