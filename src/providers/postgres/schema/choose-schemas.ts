import type { Config } from "../../../config/config.js";
import { sql } from "../../../sql/sql.js";
import type { Connection } from "../connections/connection.js";

// What an extension puts there, such as PostGIS's spatial_ref_sys, is not the user's.
const tableInPublic = sql`select from pg_catalog.pg_class c
  join pg_catalog.pg_namespace n on n.oid = c.relnamespace and n.nspname = 'public'
  where c.relkind in ('r', 'p', 'f', 'v', 'm') and not exists (
    select from pg_catalog.pg_depend d
    where d.classid = c.tableoid and d.objid = c.oid and d.deptype = 'e'
  ) limit 1`;

/** The schemas to serve. The one in the URL, Prisma's `?schema=`, is taken only where it displaces nothing. */
export async function chooseSchemas(
  connection: Connection,
  configured: Config["schemas"],
  inUrl: string | undefined,
  warn: (message: string) => void,
): Promise<Config["schemas"]> {
  const isConfigured = configured !== undefined && configured.length > 0;
  if (inUrl === undefined || (isConfigured ? configured : ["public"]).includes(inUrl)) return configured;
  if (!isConfigured && (await connection.send([{ statement: tableInPublic, once: true }])).rows.length === 0)
    return [inUrl];
  const reason = isConfigured
    ? "other schemas are configured"
    : 'the schema "public" has tables, and is served';
  warn(
    `The database URL's schema=${inUrl} has no effect, as ${reason}. To serve it, pass --schema ${inUrl} or set schemas in the configuration.`,
  );
  return configured;
}
