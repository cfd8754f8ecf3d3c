import { sql, trusted, type Sql } from "../../../sql/sql.js";
import { maxRowChanges } from "../../feed.js";
import { channel, maxPayloadBytes } from "./feed-messages.js";

const most = trusted(String(maxRowChanges));
const longest = trusted(String(maxPayloadBytes));
const target = trusted(`'${channel}'`);

/**
 * One function serves every table. It looks the columns up when it runs, so that it stands in the way of
 * no migration, and whatever goes wrong in it becomes a reset and never fails the write.
 */
export function watchFunction(name: Sql): Sql {
  return sql`create or replace function ${name}() returns trigger language plpgsql
set search_path = pg_catalog, pg_temp set jit = off set datestyle = 'ISO' set intervalstyle = 'iso_8601'
set extra_float_digits = 3 set bytea_output = 'hex'
as $rowgate$
declare
  root oid := coalesce(pg_partition_root(tg_relid), tg_relid);
  place jsonb;
  touched int := ${most} + 1;
  key_sql text;
  changed_sql text;
  rows_sql text;
  change jsonb;
  payload text;
begin
  if tg_op = 'DELETE' then
    select count(*) into touched from (select from _rowgate_old limit ${most} + 1) as counted;
  elsif tg_op <> 'TRUNCATE' then
    select count(*) into touched from (select from _rowgate_new limit ${most} + 1) as counted;
  end if;
  if touched = 0 then return null; end if;
  select jsonb_build_object('table', jsonb_build_object('schema', n.nspname, 'name', c.relname)) into place
  from pg_class c join pg_namespace n on n.oid = c.relnamespace where c.oid = root;
  select string_agg(format('%L, format(''%%s'', r.%I)', attname, attname), ', ') into key_sql
  from pg_constraint join pg_attribute on attrelid = conrelid and attnum = any (conkey)
  where conrelid = root and contype = 'p';
  if touched <= ${most} and key_sql is not null then
    begin
      key_sql := format('select jsonb_build_object(%s) as _rowgate_key, r.* from', key_sql);
      if tg_op = 'UPDATE' then
        -- A long value is taken to have changed, as comparing it would load it.
        select string_agg(format(
          'case when pg_column_size(o.%1$I) > 2000 then %1$L when not record_image_eq(row(o.%1$I), row(n.%1$I)) then %1$L end',
          attname), ', ') into changed_sql
        from pg_attribute where attrelid = tg_relid and attnum > 0 and not attisdropped;
        rows_sql := format($rows$
          select jsonb_build_object(
            'kind', case when n._rowgate_key is null then 'delete' when o._rowgate_key is null then 'insert' else 'update' end,
            'key', coalesce(n._rowgate_key, o._rowgate_key), 'changed', array_remove(array[%2$s], null))
          from (%1$s _rowgate_old r) o full join (%1$s _rowgate_new r) n on o._rowgate_key = n._rowgate_key
          order by n._rowgate_key is not null
        $rows$, key_sql, changed_sql);
      else
        rows_sql := format('select jsonb_build_object(''kind'', %L, ''key'', _rowgate_key) from (%s %s r) found',
          lower(tg_op), key_sql, case tg_op when 'INSERT' then '_rowgate_new' else '_rowgate_old' end);
      end if;
      for change in execute rows_sql loop
        -- Equal payloads of one transaction would be sent only once.
        payload := place || change || jsonb_build_object('serial', clock_timestamp());
        if octet_length(payload) > ${longest} then raise program_limit_exceeded; end if;
        perform pg_notify(${target}, payload);
      end loop;
      return null;
    exception when others then
      null;
    end;
  end if;
  perform pg_notify(${target}, (place || '{"kind": "reset"}')::text);
  return null;
end
$rowgate$`;
}
