// Where a trigger or a rule skips a row, the edit succeeds if something was written in its place or the row
// already is as asked. Otherwise it is refused, and nothing stays.
import { beforeAll, beforeEach, describe, expect, it } from "vitest";
import { engines, postgres } from "../support/engines.js";
import { paths, servePath } from "./paths.js";

const tables = `
  create table note (id integer primary key, body text, gone integer not null default 0);
  create table inbox (id integer primary key, body text);
  create table archive (id integer primary key, body text);
  create table frozen (id integer primary key, body text default 'ice', file bytea);
  create table other (id integer primary key);`;

/** Each trigger runs its statement, if it has one, and skips the row. */
const triggers = [
  { on: "delete on note", statement: "update note set gone = 1 where id = old.id;" },
  { on: "insert on inbox", statement: "insert into archive values (new.id, new.body);" },
  { on: "insert on frozen", when: "new.body <> 'ice' or new.id = 1" },
  { on: "update on frozen" },
  { on: "delete on frozen", when: "old.id = 1" },
];

const triggerSql = {
  sqlite: ({ on, when = "true", statement = "" }, index) =>
    `create trigger skip_${index} before ${on} when ${when} begin ${statement} select raise(ignore); end;`,
  postgres: ({ on, when = "true", statement = "" }, index) =>
    `create function skip_${index}() returns trigger language plpgsql as $$ begin ${statement} return null; end $$;
     create trigger skip_${index} before ${on} for each row when (${when}) execute function skip_${index}();`,
};

describe.each(engines)("triggers on $name", (engine) => {
  let database;
  beforeAll(async () => {
    const bytes = engine.name === "sqlite" ? "x'01'" : "'\\x01'";
    database = await engine.createDatabase(
      `${tables} insert into frozen values (1, 'ice', ${bytes}); insert into note (id) values (1), (2);
       ${triggers.map(triggerSql[engine.name]).join("\n")}`,
    );
  });
  beforeEach(() => database.exec("delete from archive; delete from other; update note set gone = 0"));
  const gone = async () => (await database.query("select gone from note order by id")).map((row) => row.gone);

  describe.each(paths)("%s", (path) => {
    const served = servePath(path, () => database, ["Other", "Note", "Inbox", "Frozen"]);
    const { mutate } = served;

    it("a soft delete is saved, unless it is a dry run or its batch is refused", async () => {
      expect((await mutate("deleteNote(key: { id: 1 }, dryRun: true)")).errors).toEqual([]);
      const batch =
        "applyEdits(edits: [{ deleteNote: { key: { id: 1 } } }, { deleteNote: { key: { id: 9 } } }])";
      expect((await mutate(batch)).errors).toEqual(["NOT_FOUND"]);
      expect(await gone()).toEqual([0, 0]);
      expect((await mutate("deleteNote(key: { id: 1 })")).errors).toEqual([]);
      expect(await gone()).toEqual([1, 0]);
      // The count is the plain statement's.
      expect(await mutate("deleteNoteWhere(where: {}, atMost: 2)", "count")).toEqual({
        count: 0,
        errors: [],
      });
      expect(await gone()).toEqual([1, 1]);
    });

    it("a redirected row is created, by a mutation and by an import", async () => {
      expect(await mutate(`createInbox(input: { id: 1, body: "a" })`, "row { id }")).toEqual({
        row: null,
        errors: [],
      });
      expect((await mutate(`upsertInbox(input: { id: 2, body: "b" })`)).errors).toEqual([]);
      const file = Buffer.from("id,body\n3,c\n4,d\n");
      expect(await served.gateway.importRows("Inbox", file, { format: "csv" })).toMatchObject({ created: 2 });
      expect((await database.query("select body from archive order by id")).map(({ body }) => body)).toEqual([
        ..."abcd",
      ]);
    });

    it.each([
      `updateFrozen(key: { id: 1 }, set: { body: "ice", file: "AQ==" })`,
      `updateFrozen(key: { id: 1 }, toDefault: [body])`,
      `upsertFrozen(input: { id: 1, body: "ice" })`,
      `createFrozen(input: { id: 1, body: "ice" })`,
    ])("%s is a success, as the row is as asked", async (field) => {
      expect(await mutate(field, "row { id body }")).toEqual({ row: { id: 1, body: "ice" }, errors: [] });
    });

    it.each([
      ["updateFrozen", `key: { id: 1 }, set: { body: "water" }`],
      ["updateFrozen", `key: { id: 1 }, set: { file: "Ag==" }`],
      ["deleteFrozen", "key: { id: 1 }"],
      ["createFrozen", `id: 2, body: "water"`],
      ["createFrozen", `id: 1, body: "water"`],
    ])("%s(%s) is refused, even after another write of its batch", async (name, given) => {
      const field = `${name}(${name === "createFrozen" ? `input: { ${given} }` : given})`;
      expect((await mutate(field)).errors).toEqual(["FORBIDDEN"]);
      const edits = `[{ createOther: { id: 1 } }, { ${name}: { ${given} } }]`;
      expect((await mutate(`applyEdits(edits: ${edits})`)).errors).toEqual(["FORBIDDEN"]);
      expect(await database.query("select id from other")).toEqual([]);
    });

    it("a skipped blob write is a success only if the bytes are there already", async () => {
      const { data } = await served.gateway.execute("{ frozen(id: 1) { file { id } } }");
      const replace = async (bytes) =>
        (await mutate(`replaceBlob(id: "${data.frozen.file.id}", data: "${bytes}")`)).errors;
      expect(await replace("AQ==")).toEqual([]);
      expect(await replace("Ag==")).toEqual(["FORBIDDEN"]);
    });
  });
});

describe("rules and redirection into a subtable on postgres", () => {
  let database;
  beforeAll(async () => {
    database = await postgres.createDatabase(`${tables}
      create rule soft as on delete to note do instead update note set gone = 1 where id = old.id;
      create rule moved as on insert to inbox do instead insert into archive values (new.id, new.body);
      create rule fixed as on update to frozen do instead nothing;
      create table reading (id integer primary key, level integer);
      create table reading_2030 () inherits (reading);
      create function route() returns trigger language plpgsql as
        'begin insert into reading_2030 values (new.*); return null; end';
      create trigger route before insert on reading for each row execute function route();
      create table sample (id serial primary key, level integer);
      create table sample_2030 () inherits (sample);
      create function copy_down() returns trigger language plpgsql as
        'begin insert into sample_2030 values (new.*); delete from only sample; return null; end';
      create trigger copy_down after insert on sample for each row execute function copy_down();
      insert into note (id) values (1); insert into frozen (id) values (1);`);
  });
  beforeEach(() => database.exec("truncate archive, reading; update note set gone = 0"));

  describe.each(paths)("%s", (path) => {
    const roles = {
      anonymous: "*",
      meter: { Reading: { read: true, create: { where: { level: { lt: 10 } } } } },
    };
    const config = { roles, auth: { jwt: { secret: "s".repeat(32) } } };
    const { mutate } = servePath(
      path,
      () => database,
      ["Other", "Note", "Inbox", "Frozen", "Reading"],
      config,
    );

    it("a rule's own writes are saved, and one that does nothing is a refusal", async () => {
      expect((await mutate("deleteNote(key: { id: 1 })")).errors).toEqual([]);
      expect(await mutate("createInbox(input: { id: 1 })", "row { id }")).toEqual({ row: null, errors: [] });
      expect(await database.query("select gone, (select id from archive) from note")).toEqual([
        { gone: 1, id: 1 },
      ]);
      expect((await mutate(`updateFrozen(key: { id: 1 }, set: { body: "water" })`)).errors).toEqual([
        "FORBIDDEN",
      ]);
      expect((await mutate(`updateFrozen(key: { id: 1 }, set: { body: "ice" })`, "row { id }")).row).toEqual({
        id: 1,
      });
    });

    it("a row that is moved to a subtable after its insert is given back", async () => {
      expect((await mutate("createSample(input: { level: 3 })", "row { level }")).row).toEqual({ level: 3 });
    });

    it("a redirected row is given back, and must pass the role's rule", async () => {
      const create = (id, level) =>
        mutate(`createReading(input: { id: ${id}, level: ${level} })`, "row { level }", { role: "meter" });
      expect(await create(1, 5)).toEqual({ row: { level: 5 }, errors: [] });
      expect(await create(2, 50)).toEqual({ row: null, errors: ["FORBIDDEN"] });
      expect(await database.query("select id from reading_2030")).toEqual([{ id: 1 }]);
    });
  });
});

describe("BEFORE triggers on postgres that look as if they only set a column", () => {
  /** Each stores the row in `archive` through a function, and then skips it in its own way. */
  const bodies = [
    "return null;",
    "new := null; return new;",
    `"new" = null; return "new";`,
    "select * into new from archive where false; return nullif(new, new);",
    "return /* new; */ old;",
    "if new.id < 0 then return new; end if; return (null);",
  ];
  let database;
  beforeAll(async () => {
    const tablesWithTriggers = bodies.map(
      (body, index) => `create table t${index} (id integer primary key);
        create function f${index}() returns trigger language plpgsql as $$ begin new.id = keep(new.id); ${body} end $$;
        create trigger f before insert on t${index} for each row execute function f${index}();`,
    );
    database = await postgres.createDatabase(`create table archive (id integer);
      create function keep(integer) returns integer language sql as 'insert into archive values ($1) returning id';
      ${tablesWithTriggers.join("\n")}
      create table task (id integer primary key, owner text, title text);
      create function hand_over() returns trigger language plpgsql as
        $$ begin if new.title = 'gift' then new.owner := 'you'; end if; return new; end $$;
      create trigger hand_over before update on task for each row execute function hand_over();
      insert into task values (1, 'me', 'mine');`);
  });
  const own = { where: { owner: { eq: "me" } } };
  const roles = { anonymous: "*", member: { Task: { read: true, update: own } } };
  const { mutate } = servePath("alone", () => database, [], {
    roles,
    auth: { jwt: { secret: "s".repeat(32) } },
  });

  it.each([...bodies.entries()])("%i: %s", async (index) => {
    expect((await mutate(`createT${index}(input: { id: ${index} })`)).errors).toEqual([]);
    expect(await database.query("select id from archive where id = $1", [index])).toHaveLength(1);
    expect(await database.query(`select id from t${index}`)).toEqual([]);
  });

  it("cannot move a row out of the role's rule", async () => {
    const retitle = (title) =>
      mutate(`updateTask(key: { id: 1 }, set: { title: "${title}" })`, "", { role: "member" });
    expect((await retitle("gift")).errors).toEqual(["FORBIDDEN"]);
    expect((await retitle("kept")).errors).toEqual([]);
    expect(await database.query("select owner, title from task")).toEqual([{ owner: "me", title: "kept" }]);
  });
});
