import type { ColumnInfo, ForeignKeyInfo, Introspection, TableInfo } from "../../../catalog/table-info.js";
import type { Config } from "../../../config/config.js";
import { RowgateError } from "../../../errors/rowgate-error.js";
import { suggest } from "../../../errors/suggest.js";
import { sql } from "../../../sql/sql.js";
import type { Session } from "../../session.js";
import { readCatalog, type ColumnRow, type RelationRow } from "./catalog-queries.js";
import { columnDefault } from "./column-default.js";
import { columnType } from "./column-type.js";
import { ConstraintIndex } from "../errors/constraint-index.js";
import type { Native } from "../values/native.js";
import { requestRoles, rowSecurityWarnings } from "../connections/row-security.js";
import {
  declaredKeys,
  describeKeyIndexes,
  describeKeys,
  distinct,
  isLoose,
  referenceEqualities,
  type DeclaredKey,
} from "./table-keys.js";
import type { TableNotes } from "./table-notes.js";
import { describeTriggers } from "./triggers.js";
import { TypeCatalog } from "./type-catalog.js";

interface Findings extends Introspection {
  readonly types: TypeCatalog;
  readonly constraints: ConstraintIndex;
}

function systemColumn(name: string, builtin: string): ColumnInfo {
  const type = `pg_catalog.${builtin}`;
  const native: Native = { type, base: type, builtin, ordered: true };
  return { name, type: { kind: "String" }, nullable: false, generated: true, native };
}

const ctid = systemColumn("ctid", "tid");
const tableoid = systemColumn("tableoid", "oid");

/** A row's `ctid` changes with each update, so it is used only where the table does not settle a tie. */
function subtableAddressOf({ subtablesAreKeyed, addressable }: RelationRow): ColumnInfo[] | undefined {
  if (subtablesAreKeyed === null) return undefined;
  if (!addressable) return [];
  return subtablesAreKeyed ? [tableoid] : [tableoid, ctid];
}

/** The columns that may be read or, in a table of which none may, those that may be inserted. */
function servedColumns({ kind }: RelationRow, columns: readonly ColumnRow[]): ColumnRow[] {
  const readable = columns.filter((column) => column.readable);
  const isView = kind === "v" || kind === "m";
  return readable.length > 0 || isView ? readable : columns.filter((column) => column.insertable);
}

function byRelation<Row extends { readonly relation: string }>(rows: readonly Row[]): (oid: string) => Row[] {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    if (!groups.get(row.relation)?.push(row)) groups.set(row.relation, [row]);
  }
  return (oid) => groups.get(oid) ?? [];
}

function describeColumn(row: ColumnRow, types: TypeCatalog, isTable: boolean, inKey: boolean): ColumnInfo {
  const { type, native } = columnType(types, row.type, row.modifier, {
    oidIsNumber: inKey,
    collation: row.collation,
  });
  const { domains } = types.lineage(row.type);
  const madeByDatabase = row.identity !== "" || row.computed;
  const counts = type.kind === "Int" || type.kind === "BigInt" || type.kind === "Numeric";
  return {
    name: row.name,
    type,
    // An outer join in a view gives NULL even in a domain that forbids it.
    nullable: !isTable || !(row.notNull || domains.some((domain) => domain.notNull)),
    comment: row.comment ?? undefined,
    default: madeByDatabase ? {} : columnDefault(row.default ?? domains[0]?.default ?? null, type, native),
    generated: row.identity === "a" || row.computed,
    ...(row.identity === "a" && { alwaysIdentity: true }),
    ...(row.collationName !== null && { collation: row.collationName }),
    ...(isLoose({ type }, native) && { isLoose: true }),
    native: counts && row.sequence !== null ? { ...native, sequence: row.sequence } : native,
  };
}

async function checkSchemas(session: Session, schemas: readonly string[]): Promise<void> {
  const known = (await session.rows(sql`select nspname from pg_namespace`)).map(([name]) => String(name));
  const missing = schemas.find((schema) => !known.includes(schema));
  if (missing === undefined) return;
  const ordinary = known.filter((name) => !/^(pg_|information_schema$)/.test(name));
  throw new RowgateError(
    "BAD_CONFIGURATION",
    `The database has no schema "${missing}".${suggest(missing, ordinary)}`,
  );
}

export function servedSchemas(config: Config): readonly [string, ...string[]] {
  const [first = "public", ...others] = config.schemas ?? [];
  return [first, ...others];
}

/** `session` must be a snapshot. */
export async function introspect(session: Session, config: Config): Promise<Findings> {
  const schemas = servedSchemas(config);
  await session.rows(
    sql`select set_config('jit', 'off', true), set_config('standard_conforming_strings', 'on', true)`,
  );
  await checkSchemas(session, schemas);
  const roles = await requestRoles(session, config);
  const rows = await readCatalog(session, schemas, roles);
  const types = new TypeCatalog(schemas[0], roles);
  await types.load(
    session,
    rows.columns.map((column) => column.type),
  );

  const columnsOf = byRelation(rows.columns);
  const indexesOf = byRelation(rows.indexes);
  const constraintsOf = byRelation(rows.constraints);
  const triggersOf = byRelation(rows.triggers);
  const relations = new Map(rows.relations.map((relation) => [relation.oid, relation]));
  const canRead = (oid: string, names: readonly string[]): boolean =>
    names.every((name) => columnsOf(oid).some((column) => column.name === name && column.readable));

  function describeForeignKey({ row, ...declared }: DeclaredKey): ForeignKeyInfo[] {
    const { name, columns, targetColumns } = row;
    const target = relations.get(row.targetRoot);
    // A key to a single partition is no key to the table.
    if (!target || (row.target !== row.targetRoot && !declared.onPartitions)) return [];
    if (!canRead(row.relation, columns) || !canRead(target.oid, targetColumns)) return [];
    const index = indexesOf(target.oid).find(({ oid }) => oid === row.index);
    const equalities = referenceEqualities(row, index, (wanted) => {
      const column = columnsOf(target.oid).find((other) => other.name === wanted);
      return column && describeColumn(column, types, true, true);
    });
    return [
      {
        name,
        columns,
        target: { schema: target.schema, name: target.name },
        targetColumns,
        ...equalities,
        ...declared,
      },
    ];
  }

  function describeTable(relation: RelationRow): TableInfo {
    const { oid, schema, name } = relation;
    const isTable = relation.kind !== "v" && relation.kind !== "m";
    const columns = servedColumns(relation, columnsOf(oid));
    const readable = new Set(columns.filter((column) => column.readable).map((column) => column.name));
    const insertOnly = readable.size === 0;
    const keys = describeKeys(indexesOf(oid), readable);
    const subtableAddress = subtableAddressOf(relation);
    const hasAddress = relation.addressable && !subtableAddress && !insertOnly;
    const { skippedBy, hasInsteadRule, ...triggers } = describeTriggers(
      isTable ? triggersOf(oid) : [],
      relation.kind === "p",
    );
    const native: TableNotes = { skippedBy, hasInsteadRule, isRestricted: relation.isRestricted };
    const foreignKeys = declaredKeys(relation, constraintsOf(oid)).flatMap(describeForeignKey);
    const referring = foreignKeys.flatMap((key) => (key.onPartitions ? [] : key.columns));
    const keyColumns = new Set([...keys.primaryKey, ...referring]);
    const described = columns.map((column) =>
      describeColumn(column, types, isTable, keyColumns.has(column.name)),
    );
    return {
      schema,
      name,
      kind: isTable ? "table" : "view",
      comment: relation.comment ?? undefined,
      columns: described,
      ...keys,
      ...describeKeyIndexes(indexesOf(oid), described),
      foreignKeys: distinct(foreignKeys, (key) => [key.columns, key.target, key.targetColumns]),
      rowAddress: hasAddress && keys.primaryKey.length === 0 ? ctid : undefined,
      subtableAddress,
      ...triggers,
      ...(insertOnly && { insertOnly }),
      native,
      allows: {
        create: isTable && relation.create,
        update: isTable && relation.update,
        delete: isTable && relation.delete,
      },
    };
  }

  const warnings = rows.relations.flatMap(
    (relation) => grantWarning(relation, columnsOf(relation.oid)) ?? [],
  );
  const served = rows.relations.filter(
    (relation) => servedColumns(relation, columnsOf(relation.oid)).length > 0,
  );
  if (config.postgres?.rowSecurity) warnings.push(...(await rowSecurityWarnings(session, served, roles)));
  if (!types.locale.folds && types.locale.foldCollation === null) {
    warnings.push(
      "The database has no Unicode collation, so icontains and ilike may ignore case only in ASCII.",
    );
  }
  for (const { schema, name } of types.withHiddenOrder) {
    warnings.push(
      `Values of the type "${schema}.${name}" are compared as plain text, as a role may not use its operators. Grant USAGE on their schema.`,
    );
  }
  const tables = served.map(describeTable);
  warnings.push(...tables.flatMap(partitionWarnings));
  return {
    tables,
    warnings,
    types,
    constraints: new ConstraintIndex(rows, types),
  };
}

function partitionWarnings({ schema = "", name, foreignKeys }: TableInfo): string[] {
  return foreignKeys
    .filter(({ onPartitions }) => onPartitions === "some")
    .map(
      ({ columns, target }) =>
        `The foreign key (${columns.join(", ")}) from "${schema}.${name}" to "${target.schema ?? ""}.${target.name}" gives no relation, ` +
        "because the partitions do not all declare it. Declare it on the partitioned table, or add a relation to the configuration.",
    );
}

function grantWarning(relation: RelationRow, columns: readonly ColumnRow[]): string | undefined {
  const table = `"${relation.schema}.${relation.name}"`;
  const hidden = columns.filter((column) => !column.readable).map((column) => `"${column.name}"`);
  if (columns.length === 0) return `${table} is skipped, as it has no columns.`;
  if (hidden.length === 0) return undefined;
  if (hidden.length < columns.length) {
    return `${table} is served without ${hidden.join(", ")}, for which the database user has no SELECT grant.`;
  }
  return servedColumns(relation, columns).length > 0
    ? `${table} has only its create mutation, as the database user has no SELECT grant on it.`
    : `${table} is skipped, as the database user may not read it. Grant SELECT on it, and USAGE on its schema.`;
}
