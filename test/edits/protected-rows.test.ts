import { SignJWT } from "jose";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { postgres, sqlite, uniqueName } from "../support/engines.js";
import { serve, serveForTest } from "../support/gateway.js";

const secret = "a secret of at least thirty-two bytes";
const [member, admin] = [uniqueName(), uniqueName()];

const script = `
  create role ${member};
  create role ${admin};

  -- Its key is only configured, so the database would take a second row with the same one.
  create table note (id integer not null, body text);
  insert into note values (1, 'locked'), (2, 'open');

  create table base (id integer primary key, body text check (body <> ''));
  create table leaf () inherits (base);
  insert into leaf values (2, 'open');
  create table kid () inherits (base);
  insert into base values (1, 'open');
  insert into kid values (1, 'locked');

  alter table note enable row level security;
  alter table base enable row level security;
  create policy reads on note for select using (true);
  create policy inserts on note for insert with check (true);
  create policy updates on note for update using (body <> 'locked');
  create policy reads on base for select using (true);
  create policy updates on base for update using (body <> 'locked');
  create policy deletes on base for delete using (body <> 'locked');
  grant all on note, base to ${member};

  create table fixed (id integer primary key, body varchar(5));
  create table kept (id integer primary key, body text);
  insert into fixed values (1, 'one');
  insert into kept values (1, 'one');
  grant all on fixed, kept to ${admin};
  grant select, insert on fixed to ${member};
  grant select, update on kept to ${member};

  create table inbox (body text);
  create function skip() returns trigger language plpgsql as 'begin return null; end';
  create trigger skip before insert on inbox for each row execute function skip();
  grant insert on inbox to ${member};

  create table audited (id integer primary key, body text);
  create table audit (event text);
  create function audit() returns trigger language plpgsql security definer
    as 'begin insert into audit values (tg_op); return null; end';
  create trigger audit after update or delete on audited for each statement execute function audit();
  grant all on audited to ${member};`;

describe("edits that PostgreSQL's grants, policies and triggers stand in the way of", () => {
  let served: Awaited<ReturnType<typeof serve>>;
  let token: string;

  beforeAll(async () => {
    served = await serve(postgres, script, {
      auth: { jwt: { secret } },
      postgres: { rowSecurity: { allowedRoles: [member, admin] } },
      models: { Note: { key: ["id"] } },
    });
    token = await new SignJWT({ role: member })
      .setProtectedHeader({ alg: "HS256" })
      .sign(Buffer.from(secret));
  });
  afterAll(() => served.close());

  async function errorsOf(field: string, selection = "code") {
    const data = await served.data(`mutation { edit: ${field} { errors { ${selection} } } }`, {}, { token });
    return data.edit.errors;
  }

  it("refuses an upsert of a row that a policy protects, and creates no second one", async () => {
    expect(await errorsOf(`upsertNote(input: { id: 1, body: "new" })`)).toEqual([{ code: "FORBIDDEN" }]);
    const response = await fetch(new URL("/import/Note?mode=upsert", served.url), {
      method: "POST",
      headers: { authorization: `Bearer ${token}`, "content-type": "text/csv" },
      body: "id,body\n2,new\n1,new\n3,new\n",
    });
    expect((await response.json()).faults).toMatchObject([{ code: "FORBIDDEN", line: 3 }]);
    expect(await served.database.query("select * from note order by id")).toEqual([
      { id: 1, body: "locked" },
      { id: 2, body: "open" },
    ]);
  });

  it.each([`updateBase(key: { id: 1 }, set: { body: "new" })`, "deleteBase(key: { id: 1 })"])(
    "counts a protected row that shares the key in %s",
    async (field) => {
      expect(await errorsOf(field)).toEqual([{ code: "TOO_MANY" }]);
    },
  );

  it.each([
    "deleteKept(key: { id: 9 })",
    `deleteKept(key: { id: 9 }, expect: { body: "one" })`,
    `deleteKept(key: { id: 1 }, expect: { body: "stale" })`,
    "deleteKeptWhere(where: { id: { eq: 9 } }, atMost: 1)",
  ])("refuses %s without the DELETE grant, whatever rows there are", async (field) => {
    expect(await errorsOf(field)).toEqual([{ code: "FORBIDDEN" }]);
  });

  it.each([
    `{ updateFixed: { key: { id: 1 }, set: { body: "new" }, expect: { body: "one" } } }`,
    `{ upsertFixed: { input: { id: 1, body: "new" } } }`,
    `{ createInbox: { body: "new" } }`,
  ])("gives the index of %s in a batch", async (edit) => {
    const field = `applyEdits(edits: [{ createFixed: { id: 2 } }, ${edit}])`;
    expect(await errorsOf(field, "code edit")).toEqual([{ code: "FORBIDDEN", edit: 1 }]);
  });

  it.each([
    `upsertFixed(input: { id: 1, body: "too long" })`,
    `updateFixed(key: { id: 1 }, set: { body: "too long" }, expect: { body: "one" })`,
  ])("reports a bad value before a missing grant in %s", async (field) => {
    expect(await errorsOf(field)).toEqual([{ code: "INVALID" }]);
  });

  it("names the field of a check that fails in a child table", async () => {
    const field = `updateBase(key: { id: 2 }, set: { body: "" })`;
    expect(await errorsOf(field, "code fields")).toEqual([{ code: "CHECK", fields: ["body"] }]);
  });

  it("fires statement triggers though a filter matches no row", async () => {
    expect(await errorsOf(`updateAuditedWhere(where: {}, set: { body: "new" }, atMost: 1)`)).toEqual([]);
    expect(await errorsOf("deleteAuditedWhere(where: {}, atMost: 1)")).toEqual([]);
    expect(await served.database.query("select event from audit order by 1")).toEqual([
      { event: "DELETE" },
      { event: "UPDATE" },
    ]);
  });
});

it.each([
  { read: true, errors: [] },
  { read: { columns: ["email"] }, errors: [{ code: "FORBIDDEN" }] },
  { read: false, errors: [{ code: "FORBIDDEN" }] },
])(
  "finds a skipped create to be as asked only in values that may be read: $read",
  async ({ read, errors }) => {
    const { data } = await serveForTest(
      sqlite,
      `create table guest (email text primary key on conflict ignore, pin text);
     insert into guest values ('a@example.com', '1234');`,
      { auth: { jwt: { secret } }, roles: { anonymous: { Guest: { read, create: true } } } },
    );
    const created = await data(
      `mutation { createGuest(input: { email: "a@example.com", pin: "1234" }) { errors { code } } }`,
    );
    expect(created.createGuest.errors).toEqual(errors);
  },
);
