import { buildRoleView, type RoleView } from "../access/role-view.js";
import type { Backend, Services } from "../backend/backend.js";
import { buildCatalog } from "../catalog/build-catalog.js";
import type { Catalog, Model } from "../catalog/model.js";
import { mutationSlot } from "../catalog/name-model.js";
import type { ColumnInfo, TableInfo } from "../catalog/table-info.js";
import type { Config } from "../config/config.js";
import { readNamedSql } from "../config/read-named-sql.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { suggest } from "../errors/suggest.js";
import { loadLayouts } from "../graphql/schema/model-layouts.js";
import { Lifetime } from "../providers/lifetime.js";
import type { Provider } from "../providers/provider.js";
import { checkRoles } from "../reads/check-roles.js";
import type { Sources } from "../sources/open-sources.js";
import type { Sql } from "../sql/sql.js";

/** Makes a backend from the database's schema as it is at each call. */
export type BackendLoader = (previous?: Catalog) => Promise<Backend>;

/** A load throws if the configuration does not fit the schema. Each notice is logged only once. */
export function backendLoader(services: Services, sources: Sources | undefined): BackendLoader {
  const logged = new Set<string>();
  function logOnce(level: "warn" | "info", notices: readonly string[]): void {
    for (const notice of notices) {
      if (!logged.has(notice)) services.logger[level](notice);
      logged.add(notice);
    }
  }
  return async (previous) => {
    const { tables, warnings } = await services.provider.introspect();
    const options = { lifetime: new Lifetime(), snapshot: true, fresh: true };
    await services.provider.read(options, (session) => services.feed.loadSchema(session));
    const backend = await buildBackend(services, sources, tables, previous);
    logOnce("warn", warnings);
    logOnce("warn", await loadLayouts(backend.catalog));
    logOnce("info", backend.catalog.notices);
    return backend;
  };
}

async function buildBackend(
  services: Services,
  sources: Sources | undefined,
  tables: readonly TableInfo[],
  previous: Catalog | undefined,
): Promise<Backend> {
  const { config, provider } = services;
  const queries = await describeNamedSql(provider, config);
  const input = { tables, sources: sources?.tables, queries, config, previous };
  const backendOf = (catalog: Catalog): Backend => {
    const views = new Map<string | undefined, RoleView>([
      [undefined, buildRoleView(catalog, undefined, "*")],
    ]);
    for (const [role, granted] of Object.entries(config.roles ?? {}))
      views.set(role, buildRoleView(catalog, role, granted));
    return {
      ...services,
      catalog,
      providerOf: (model) => sources?.providerOf(model) ?? provider,
      viewOf: (role) => views.get(role) ?? noSuchRole(role ?? "", config),
    };
  };
  let catalog = buildCatalog(input);
  const yieldsNames = ({ insertOnly, foreignKeys }: TableInfo): boolean =>
    insertOnly === true || foreignKeys.some(({ onPartitions }) => onPartitions);
  if ("extend" in config && tables.some(yieldsNames)) {
    const models = new Map<string, Model>();
    for (const [name, model] of catalog.models) {
      const relations = new Map(
        [...model.relations].filter(([, { foreignKey }]) => !foreignKey?.onPartitions),
      );
      if (!model.table.insertOnly) models.set(name, { ...model, relations });
    }
    catalog = buildCatalog({ ...input, extendNames: await namesInSchema(backendOf({ ...catalog, models })) });
  }
  await sources?.serve(catalog, provider);
  const backend = backendOf(catalog);
  checkRoles(backend, "extend" in config ? await extendFields(backend) : []);
  return backend;
}

/** Without insert-only tables and the relations of partitions, these are the names that those must leave to `extend`. */
async function namesInSchema(backend: Backend): Promise<string[]> {
  const { buildSchema } = await import("../graphql/build-schema.js");
  try {
    const schema = buildSchema(backend, backend.viewOf());
    const mutations = Object.keys(schema.getMutationType()?.getFields() ?? {});
    const grantNames = (schema.extensions.grantNames ?? []) as string[];
    return [...Object.keys(schema.getTypeMap()), ...mutations.map(mutationSlot), ...grantNames];
  } catch (error) {
    // `extend` may use those tables' own types. Any other fault is met again when the real schema is built.
    if (error instanceof RowgateError) return [];
    throw error;
  }
}

/** Only `extend` needs GraphQL, which the commands that move rows would otherwise load for nothing. */
async function extendFields(backend: Backend): Promise<string[]> {
  const { buildSchema } = await import("../graphql/build-schema.js");
  return (buildSchema(backend, backend.viewOf()).extensions.grantNames ?? []) as string[];
}

/** Has the database compile each named query and statement, so that bad SQL stops the start. */
async function describeNamedSql(
  provider: Provider,
  config: Config,
): Promise<Map<string, readonly ColumnInfo[]>> {
  async function compile<Result>(
    path: [string, string],
    text: string,
    use: (sql: Sql) => Promise<Result>,
  ): Promise<Result> {
    const named = readNamedSql(text, path);
    try {
      return await use(named.render(({ type }) => provider.dialect.parameter(type, null)));
    } catch (error) {
      if (!(error instanceof RowgateError) || error.code === "UNAVAILABLE") throw error;
      throw new RowgateError(
        "BAD_CONFIGURATION",
        `In the configuration at ${path.join(".")}: ${error.message}`,
      );
    }
  }
  const queries = new Map<string, readonly ColumnInfo[]>();
  for (const [name, { sql }] of Object.entries(config.queries ?? {})) {
    queries.set(name, await compile(["queries", name], sql, (query) => provider.describeQuery(query)));
  }
  for (const [name, { sql }] of Object.entries(config.readOnly ? {} : (config.statements ?? {}))) {
    await compile(["statements", name], sql, (statement) => provider.checkStatement(statement));
  }
  return queries;
}

function noSuchRole(role: string, { roles = {} }: Config): never {
  throw new RowgateError(
    "BAD_INPUT",
    `The configuration has no role "${role}".${suggest(role, Object.keys(roles))}`,
  );
}
