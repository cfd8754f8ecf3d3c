import { afterAll, beforeAll, expect, test } from "vitest";
import { postgres, uniqueName } from "../../support/engines.js";
import { connect, urlAs, type Opened } from "./open-database.js";

const [gateway, member, stranger] = [uniqueName(), uniqueName(), uniqueName()];
const identity = { role: member, claims: { sub: "ann" } };

let opened: Opened;
beforeAll(async () => {
  const database = await postgres.createDatabase(`
    create role ${member}; create role ${stranger};
    create role ${gateway} login noinherit password 'secret' in role ${member}, ${stranger};
    create table note (owner text); insert into note values ('ann'), ('bob');
    alter table note enable row level security;
    create policy own on note using (owner = current_setting('request.jwt.claims')::json ->> 'sub');
    create view leaky as select * from note;
    create view safe with (security_invoker) as select * from note;
    create view over_leaky with (security_invoker) as select * from leaky;
    grant all on all tables in schema public to ${member}`);
  const config = { postgres: { rowSecurity: { allowedRoles: [member] }, pool: { max: 1 } } };
  opened = await connect(database, config, urlAs(database.url, gateway, "secret"));
});
afterAll(() => opened.close());

test.each([false, true])("policies apply, and nothing carries over, with snapshot %s", async (snapshot) => {
  expect(await opened.rows("select owner from note", { identity, snapshot })).toEqual([["ann"]]);
  const other = { role: member, claims: { sub: "bob" } };
  expect(await opened.rows("select owner from note", { identity: other, snapshot })).toEqual([["bob"]]);
  expect(await opened.rows("select current_user, current_setting('request.jwt.claims')")).toEqual([
    [gateway, ""],
  ]);
});

test.each([false, true])("a policy refuses a write, with standsAlone %s", async (standsAlone) => {
  const options = { identity, standsAlone };
  await expect(opened.run("insert into note values ('bob')", options)).rejects.toMatchObject({
    code: "FORBIDDEN",
  });
  expect(await opened.run("update note set owner = owner", options)).toBe(1);
  expect(await opened.rows("select current_user")).toEqual([[gateway]]);
});

test.each([stranger, "none", ""])("a role that is not allowed runs nothing (%#)", async (role) => {
  await expect(opened.rows("select 1", { identity: { role, claims: {} } })).rejects.toMatchObject({
    code: "FORBIDDEN",
  });
});

test("warns of the views that bypass policies", () => {
  expect(opened.warnings).toEqual([
    expect.stringContaining('"public.leaky" reads "note" as its owner'),
    expect.stringContaining('"public.over_leaky"'),
  ]);
});

test("an allowed role that does not exist stops the start", async () => {
  const config = { postgres: { rowSecurity: { allowedRoles: [`${member}x`] } } };
  await expect(connect(opened.database, config)).rejects.toMatchObject({ code: "BAD_CONFIGURATION" });
});
