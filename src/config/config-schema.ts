import { z } from "zod/v3";
import { scalarNames } from "../values/value-type.js";
import { authSchema, rolesSchema } from "./access-schema.js";
import type { ColumnConfig, Config, ModelConfig } from "./config.js";
import { isPostgresAddress } from "./database-address.js";
import { defaultLimits } from "./limits.js";
import {
  anyText,
  expecting,
  flag,
  graphqlName,
  hook,
  listOf,
  oneOf,
  recordOf,
  settings,
  text,
  url,
  wholeNumber,
} from "./schema-parts.js";

/** Makes it a compile error to add a key to a settings type and not to its schema. */
type ShapeOf<Settings> = Record<keyof Settings, z.ZodTypeAny>;

const column = settings({
  type: oneOf(scalarNames),
  nullable: flag,
  title: anyText,
  description: anyText,
  readOnly: flag,
  hidden: flag,
  plugin: text,
  validate: hook,
} satisfies ShapeOf<ColumnConfig>).partial();

const relation = settings({
  to: text,
  on: recordOf(text).refine(
    (pairs) => Object.keys(pairs).length > 0,
    "expected at least one pair of fields.",
  ),
});

const rows = {
  columns: recordOf(column),
  key: listOf(text).refine(
    (names) => names.length > 0 && new Set(names).size === names.length,
    "expected one or more fields, each once.",
  ),
  relations: recordOf(relation, graphqlName),
};

const validateSet = z.custom(
  (value: unknown) => [value].flat().every((item) => typeof item === "function"),
  "expected a function or a list of functions.",
);

const model = settings({
  ...rows,
  title: anyText,
  description: anyText,
  validateSet,
  layout: settings({ file: text, form: text.optional() }),
} satisfies ShapeOf<ModelConfig>).partial();

function namedSql(shape: z.ZodRawShape): z.ZodTypeAny {
  const entry = settings({ ...shape, sql: text, description: anyText, validateSet });
  return recordOf(entry.partial().extend({ sql: text }), graphqlName);
}

// A timer that is set for longer fires at once.
const longestTimer = 2 ** 31 - 1;

const limits = settings(
  Object.fromEntries(
    Object.keys(defaultLimits).map((key) => [
      key,
      wholeNumber(key === "timeoutMs" ? longestTimer : undefined),
    ]),
  ),
).partial();

const origin = text.refine(
  (value) => URL.canParse(value) && !value.includes("*") && new URL(value).host !== "",
  'expected an origin such as https://app.example.com. To allow every origin, set origins to "*".',
);

const cors = settings({
  origins: z.union([z.literal("*"), listOf(origin)], expecting('"*" or a list of origins')),
  credentials: flag.optional(),
}).refine(
  ({ origins, credentials }) => !(origins === "*" && credentials),
  'browsers send no credentials to the origin "*". List the origins.',
);

const postgresUrl = text.refine(isPostgresAddress, "expected a URL that starts with postgres://.");

const postgres = settings({
  rowSecurity: settings({ allowedRoles: listOf(text), anonymousRole: text.optional() }),
  replicas: listOf(postgresUrl),
  replicaWaitMs: wholeNumber(60_000),
  listenUrl: postgresUrl,
  pool: settings({ max: wholeNumber() }).partial(),
  preparedStatements: flag,
} satisfies ShapeOf<NonNullable<Config["postgres"]>>).partial();

const sqlite = settings({
  journalMode: oneOf(["delete", "truncate", "persist", "wal"]),
  synchronous: oneOf(["off", "normal", "full", "extra"]),
} satisfies ShapeOf<NonNullable<Config["sqlite"]>>).partial();

const object = z.custom((value) => typeof value === "object" && value !== null, "expected an object.");

export const configSchema: z.ZodTypeAny = settings({
  database: text,
  schemas: listOf(text).min(1, "expected at least one schema."),
  readOnly: flag,
  public: flag,
  logLevel: oneOf(["debug", "info", "warn", "error", "silent"]),
  names: recordOf(graphqlName),
  exclude: listOf(text),
  models: recordOf(model),
  queries: namedSql(rows),
  statements: namedSql({}),
  auth: authSchema,
  roles: rolesSchema,
  limits,
  cors,
  allowedHosts: listOf(text),
  publicUrl: url("https:", "http:"),
  trustedDocuments: recordOf(text),
  postgres,
  sqlite,
  sources: recordOf(object),
  extend: hook,
  plugins: listOf(z.unknown()),
} satisfies ShapeOf<Config> & Record<string, z.ZodTypeAny>).partial();
