import type { Config } from "../../../config/config.js";
import { RowgateError } from "../../../errors/rowgate-error.js";
import { bind, identifier, sql } from "../../../sql/sql.js";
import type { Session } from "../../session.js";
import { writeArray } from "../codecs/array-literal.js";
import type { RelationRow } from "../schema/catalog-queries.js";

/** The names of the roles that requests may run as; undefined if they run as the connecting user. */
export function allowedRoles(config: Config): readonly string[] | undefined {
  const security = config.postgres?.rowSecurity;
  if (!security) return undefined;
  const { anonymousRole } = security;
  return anonymousRole === undefined ? security.allowedRoles : [...security.allowedRoles, anonymousRole];
}

/** The oids of the roles that requests run as. Throws if the connecting user cannot switch to one of them. */
export async function requestRoles(session: Session, config: Config): Promise<string[]> {
  const names = allowedRoles(config);
  if (!names)
    return (await session.rows(sql`select oid from pg_roles where rolname = current_user`))
      .flat()
      .map(String);
  // From version 16, a membership allows SET ROLE only if it has the SET option.
  const rows = await session.rows(sql`
    select oid, name, session_user, pg_has_role(session_user, oid, 'member'),
      pg_has_role(session_user, oid,
        case when current_setting('server_version_num')::int >= 160000 then 'set' else 'member' end)
    from unnest(${bind(writeArray([...new Set(names)]))}::text[]) as name left join pg_roles on rolname = name`);
  const faults = rows.flatMap(([oid, name, user, isMember, maySet]) => {
    if (maySet === "t") return [];
    const role = identifier(String(name)).text;
    const grant = `GRANT ${role} TO ${identifier(String(user)).text}`;
    const subject = `postgres.rowSecurity names the role ${role}, which`;
    if (oid === null) return `${subject} does not exist.`;
    return isMember === "t"
      ? `${subject} the connecting user is a member of but may not SET. Run: ${grant} WITH SET TRUE;`
      : `${subject} is not granted to the connecting user. Run: ${grant};`;
  });
  if (faults.length > 0) throw new RowgateError("BAD_CONFIGURATION", faults.join("\n"));
  return rows.map(([oid]) => String(oid));
}

/** Names the roles and the views through which rows escape their tables' policies. */
export async function rowSecurityWarnings(
  session: Session,
  served: readonly RelationRow[],
  roles: readonly string[],
): Promise<string[]> {
  const exempt = await session.rows(sql`select rolname from pg_roles
    where oid = any (${bind(writeArray(roles))}::oid[]) and (rolsuper or rolbypassrls) order by 1`);
  const views = await session.rows(sql`
    with recursive reads (view, relation, as_owner) as (
      select oid, oid, false from pg_class
      where oid = any (${bind(writeArray(served.map(({ oid }) => oid)))}::oid[]) and relkind in ('v', 'm')
      union
      select reads.view, d.refobjid, not exists (
          select from pg_options_to_table(v.reloptions)
          where case option_name when 'security_invoker' then option_value::bool end
        ) or reads.as_owner
      from reads join pg_class v on v.oid = reads.relation and v.relkind in ('v', 'm')
        join pg_rewrite r on r.ev_class = v.oid
        join pg_depend d on d.classid = 'pg_rewrite'::regclass and d.objid = r.oid
          and d.refclassid = 'pg_class'::regclass and d.refobjid <> v.oid
    )
    select view, min(t.relname::text) from reads join pg_class t on t.oid = relation
    where as_owner and t.relrowsecurity group by view`);
  const bypassed = new Map(views.map(([view, table]) => [view, String(table)]));
  return [
    ...exempt.map(([name]) => `The role "${String(name)}" bypasses every row security policy.`),
    ...served.flatMap(({ oid, schema, name, kind }) => {
      const table = bypassed.get(oid);
      if (table === undefined) return [];
      const cure =
        kind === "m" ? "Exclude it" : "Set security_invoker on it and on the views below it, or exclude it";
      return `The view "${schema}.${name}" reads "${table}" as its owner, and so bypasses that table's policies. ${cure}.`;
    }),
  ];
}
