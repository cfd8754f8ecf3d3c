/**
 * Each case has its own three tables, and `@` stands for their prefix. Row 1 of `node` is the parent of row 2,
 * which is the parent of row 3. `log` and `far` each have rows 1 and 2.
 */
export interface Case {
  readonly name: string;
  /** Replaces the last column of `node`. */
  readonly code?: string;
  readonly sql?: string;
  /** A mutation field, in which `@` stands for the models' prefix. Row 2 is updated unless this is given. */
  readonly edit?: string;
  /** SQL that a hook runs before the edit. */
  readonly hook?: string;
  readonly statement?: string;
  /** The tables whose rows change. */
  readonly changes: string;
  /** The tables that must get no RESET. */
  readonly exact?: string;
}

const update = (set: string) => `update@Node(key: { id: 2 }, set: { ${set} })`;
const create = (more = "") => `create@Node(input: { id: 4, ${more} })`;
const remove = (id: number) => `delete@Node(key: { id: ${id} })`;
const bump = (table: string) => `update ${table} set n = n + 1`;

/** The same on both engines, given a way to write a row trigger. */
function common(trigger: (when: string, body: string) => string): Case[] {
  const onUpdate = (body: string) => trigger("after update of code on @node", body);
  const writesLog = (name: string, body: string): Case => ({
    name,
    sql: onUpdate(body),
    changes: "node log",
    exact: "node far",
  });
  const writesOtherRow = (name: string, condition: string): Case => ({
    name,
    sql: onUpdate(`${bump("@node")} where ${condition}`),
    changes: "node",
    exact: "log far",
  });
  return [
    writesOtherRow("a trigger updates the parent row", "id = new.parent"),
    writesOtherRow("a trigger updates its row or another", "id = new.id or id = 1"),
    writesOtherRow("a trigger computes another row's key", "id = new.id - 1"),
    writesOtherRow(
      "a trigger's own key is only in a subquery",
      "id in (select parent from @node where id = new.id)",
    ),
    writesOtherRow(
      "a trigger's own key is only in a CASE",
      "case when n = 0 and id = new.id and n = 0 then false else true end",
    ),
    writesOtherRow("a trigger finds the children", "parent = new.id"),
    {
      name: "a trigger updates only its own row",
      sql: onUpdate(`${bump("@node")} where new.id = @node.id and n >= 0`),
      changes: "node",
      exact: "node log far",
    },
    {
      name: "a trigger changes its own row's key",
      sql: trigger("after insert on @node", "update @node set id = 9 where id = new.id"),
      edit: create(),
      changes: "node",
    },
    {
      name: "a trigger's update of its own row fires another",
      sql:
        trigger("after insert on @node", "update @node set code = 9 where id = new.id") +
        onUpdate(bump("@log")),
      edit: create(),
      changes: "node log",
      exact: "node far",
    },
    writesLog("the target follows comments", `update /* @far */ -- @far\n "@log" set n = 1`),
    writesLog(
      "writes are named in a string and a comment",
      `${bump("@log")} where 'delete from @far' <> '' /* ${bump("@far")} */`,
    ),
    writesLog("a trigger deletes", "delete/**/from/**/@log where id = 1"),
    {
      name: "an upsert fires an update trigger",
      sql:
        onUpdate("insert into @log values (1, 0) on conflict (id) do update set n = 7") +
        trigger("after update on @log", bump("@far")),
      changes: "node log far",
      exact: "node",
    },
    {
      name: "a chain passes through a table that is not served",
      sql: `create table @hidden (n integer); ${onUpdate("insert into @hidden values (1)")}
        ${trigger("after insert on @hidden", bump("@far"))}`,
      changes: "node far",
      exact: "node log",
    },
    {
      name: "a cascade into a table that is not served fires a trigger",
      sql: `create table @hidden (id integer references @node on delete cascade); insert into @hidden values (3);
        ${trigger("after delete on @hidden", bump("@far"))}`,
      edit: remove(3),
      changes: "node far",
      exact: "node log",
    },
    {
      name: "a trigger changes the column that a key refers to",
      sql: `create table @hidden (code integer references @node (code) on update cascade); insert into @hidden values (20);
        ${trigger("after update of n on @node", "update @node set code = 21 where id = new.id")}
        ${trigger("after update on @hidden", bump("@far"))}`,
      edit: update("n: 1"),
      changes: "node far",
      exact: "node log",
    },
    { name: "a delete cascades in its own table", edit: remove(1), changes: "node", exact: "log far" },
    { name: "a new key cascades in its own table", edit: update("id: 8"), changes: "node", exact: "log far" },
    {
      name: "a trigger writes to a view with a trigger",
      sql: `create view @face as select id, n from @log; ${onUpdate("insert into @face values (5, 5)")}
        ${trigger("instead of insert on @face", bump("@far"))}`,
      changes: "node far",
      exact: "node",
    },
    {
      name: "a row that is created and deleted fires its triggers",
      sql: trigger("after insert on @node", bump("@log")),
      edit: "applyEdits(edits: [{ create@Node: { id: 4 } }, { delete@Node: { key: { id: 4 } } }])",
      changes: "log",
      exact: "node far",
    },
    {
      name: "a hook's statement fires a trigger",
      sql: trigger("after update on @log", bump("@far")),
      hook: `with one as (select 1) /* c */ ${bump('"@log"')}`,
      changes: "node log far",
      exact: "node",
    },
    {
      name: "a named statement fires a trigger",
      sql: trigger("after update on @log", bump("@far")),
      statement: bump("@log"),
      changes: "log far",
    },
  ];
}

let triggerCount = 0;

function sqliteTrigger(when: string, body: string) {
  return `create trigger t${++triggerCount} ${when} begin ${body}; end;`;
}

function postgresTrigger(when: string, body: string, each = "row") {
  const name = `t${++triggerCount}`;
  return `create function ${name}() returns trigger language plpgsql as $body$ begin ${body}; return new; end $body$;
    create trigger ${name} ${when} for each ${each} execute function ${name}();`;
}

function sqliteCases(): Case[] {
  const onUpdate = (body: string) => sqliteTrigger("after update of code on @node", body);
  return [
    ...["'@log'", "`@LOG`", "[@Log]", '"@LOG"', "or ignore @log", "or/**/replace'@log'"].map((target) => ({
      name: `a trigger's target is ${target}`,
      sql: onUpdate(bump(target)),
      changes: "node log",
      exact: "node far",
    })),
    {
      name: "a trigger's header is hard to read",
      sql: `create trigger if not exists main."@after delete on" /* insert on */ update/**/on'@NODE' begin ${bump("@log")}; end;`,
      changes: "node log",
      exact: "node far",
    },
    {
      name: "a trigger finds its own row by rowid",
      sql: onUpdate(`${bump("@node")} where rowid == NEW.ROWID`),
      changes: "node",
      exact: "node log far",
    },
    {
      name: "a trigger's REPLACE deletes another row",
      sql: `create unique index @one on @log (n) where n > 0; update @log set n = id; ${onUpdate("replace into @log values (3, 1)")}`,
      changes: "node log",
      exact: "node far",
    },
    {
      name: "a hook's OR REPLACE passes into a trigger",
      sql: `create unique index @one on @far (n) where n > 0; update @far set n = id;
        ${sqliteTrigger("after insert on @log", "insert into @far values (3, 1)")}`,
      hook: "insert or replace into main.@log values (3, 0)",
      changes: "node log far",
    },
    ...[create("code: 30"), update("code: 30")].map((edit) => ({
      name: `ON CONFLICT REPLACE deletes a row for ${edit.slice(0, 6)}`,
      code: "code integer unique on conflict replace",
      edit,
      changes: "node",
      exact: "log far",
    })),
    {
      name: "a named statement's REPLACE deletes a row",
      statement: "replace into @node (id, code) values (4, 30)",
      changes: "node",
    },
    {
      name: "NOT NULL ON CONFLICT REPLACE deletes nothing",
      code: "code integer not null on conflict replace default 0",
      changes: "node",
      exact: "node log far",
    },
  ];
}

function postgresCases(): Case[] {
  const writesLog = (name: string, sql: string, exact = "node far"): Case => ({
    name,
    sql,
    changes: "node log",
    exact,
  });
  const after = (body: string) => postgresTrigger("after update on @node", body);
  const writer = `create function @write() returns integer language sql as '${bump("@log")} returning 1';`;
  return [
    writesLog(
      "a BEFORE trigger writes elsewhere",
      postgresTrigger("before update on @node", bump("only public.@LOG")),
    ),
    writesLog(
      "a statement's trigger writes",
      postgresTrigger("after update on @node", bump("@log as l"), "statement"),
    ),
    writesLog("a rule writes", `create rule r as on update to @node do also ${bump("@log")};`),
    writesLog("a trigger calls a function", writer + after("perform @write()")),
    writesLog(
      "a stable function calls one that writes",
      `${writer} create function @read() returns integer stable language plpgsql as 'begin return @write(); end';
        ${after("perform @read()")}`,
    ),
    writesLog(
      "a trigger calls a procedure with a standard body",
      `create procedure @run() begin atomic ${bump("@log")}; end; ${after("call @run()")}`,
    ),
    writesLog("a trigger runs dynamic SQL", after(`execute 'upd' || 'ate @log set n = 1'`), ""),
    writesLog("a trigger truncates", after("truncate @log"), ""),
    writesLog("a trigger's target has escapes", after(bump(String.raw`U&"@l\006fg"`)), ""),
    writesLog(
      "a trigger merges",
      after("merge into @log using (select 1) as s on true when matched then update set n = 1"),
    ),
    writesLog(
      "a trigger locks one table and writes another",
      after(`perform from @far for no key update; ${bump("@log")}`),
    ),
    writesLog(
      "a trigger writes through a view",
      `create view @face as select * from @log; ${after(bump("@face"))}`,
    ),
    {
      name: "a trigger writes its row in a table of the same name",
      sql: `create schema @old; create table @old.@node as select * from @node;
        ${postgresTrigger("after update on @old.@node", bump("@log"))} ${after(`${bump("@old.@node")} where id = new.id`)}`,
      changes: "node log",
      exact: "node far",
    },
    {
      name: "a default calls a function",
      sql: `${writer} alter table @node alter n set default @write();`,
      edit: create(),
      changes: "node log",
    },
    {
      name: "a hook calls a function",
      sql: writer,
      hook: "select @write()",
      changes: "node log",
      exact: "node far",
    },
    {
      name: "a BEFORE trigger only sets a column",
      sql: postgresTrigger("before update on @node", "new.n := new.id + length(now()::text)"),
      changes: "node",
      exact: "node log far",
    },
    {
      name: "a BEFORE trigger changes a key that cascades",
      sql: postgresTrigger("before update of code on @node", "select 8, 1 into new.id, new.n"),
      changes: "node",
    },
    {
      name: "a trigger writes to a partition that has a trigger",
      sql: `drop table @log; create table @log (id integer primary key, n integer) partition by range (id);
        create table @part partition of @log default; ${after("insert into @part values (1, 1)")}
        ${postgresTrigger("after insert on @part", bump("@far"))}`,
      changes: "node log far",
      exact: "node",
    },
    {
      name: "an update moves a row to a partition that has an insert trigger",
      sql: `drop table @log; create table @log (id integer primary key, n integer) partition by list (id);
        create table @one partition of @log for values in (1); create table @rest partition of @log default;
        insert into @log values (1, 0); ${postgresTrigger("after insert on @rest", bump("@far"))}`,
      edit: "update@Log(key: { id: 1 }, set: { id: 2 })",
      changes: "log far",
      exact: "node log",
    },
    {
      name: "a row is created in a child table",
      sql: "alter table @far inherit @log;",
      edit: "create@Far(input: { id: 7 })",
      changes: "log far",
      exact: "node far",
    },
    {
      name: "a child table's row is updated through its parent",
      sql: `alter table @far inherit @log; update @far set id = id + 5; ${postgresTrigger("after update on @far", bump("@node"))}`,
      edit: "update@Log(key: { id: 6 }, set: { n: 1 })",
      changes: "node log far",
    },
  ];
}

export const cases = {
  sqlite: [...common(sqliteTrigger), ...sqliteCases()],
  postgres: [...common(postgresTrigger), ...postgresCases()],
};
