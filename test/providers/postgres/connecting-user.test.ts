import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { createGateway, type GatewayConfig } from "../../../src/index.js";
import { postgres, uniqueName, type TestDatabase } from "../../support/engines.js";
import { urlAs } from "./open-database.js";

const [user, visitor, clerk, outsider] = [uniqueName(), uniqueName(), uniqueName(), uniqueName()];

let database: TestDatabase;
beforeAll(async () => {
  database = await postgres.createDatabase(`
    create role ${visitor}; create role ${clerk}; create role ${outsider};
    create role ${user} login noinherit password 'secret' in role ${visitor}, ${clerk};
    revoke all on schema public from public;
    create schema office; create schema "Add-ons"; create extension citext schema "Add-ons";
    do $$ begin
      execute format('alter database %I set search_path = public, "Add-ons"', current_database());
    end $$;
    create type mood as enum ('calm', 'busy');
    create table note (id int primary key, owner "Add-ons".citext, mood mood);
    insert into note values (1, 'Ann', 'calm'), (2, 'bob', 'busy'), (3, 'ann', 'busy');
    alter table note enable row level security;
    create policy first_two on note using (id < 3);
    create table office.till (id int primary key, cash int); insert into office.till values (1, 10);
    grant usage on schema public, "Add-ons" to ${visitor}, ${clerk};
    grant usage on schema office to ${clerk};
    grant select on note to ${visitor}, ${clerk};
    grant select, update on office.till to ${clerk}`);
});
afterAll(() => database.drop());

async function start(config: GatewayConfig = {}, allowedRoles = [visitor, clerk]) {
  const gateway = await createGateway({
    database: urlAs(database.url, user, "secret"),
    logLevel: "silent",
    postgres: { rowSecurity: { allowedRoles } },
    ...config,
  });
  onTestFinished(() => gateway.close());
  return { gateway, as: (role: string, query: string) => gateway.execute({ query, claims: { role } }) };
}

describe("a NOINHERIT user with no grants of its own", () => {
  const named = {
    queries: {
      moods: { sql: "select id, mood from note where id >= ##least::int", key: ["id"] },
      takings: { sql: "select sum(cash)::int as cash from office.till" },
    },
    statements: { deposit: { sql: "update office.till set cash = cash + ##amount::int" } },
  };

  test("serves named SQL, under each role's own grants and policies, also after a reload", async () => {
    const { gateway, as } = await start(named);
    await database.exec("alter table note add column seen boolean");
    await gateway.reload();
    expect(
      await as(visitor, "{ note(id: 1) { seen } moods(params: { least: 2 }) { nodes { id mood } } }"),
    ).toEqual({
      data: { note: { seen: null }, moods: { nodes: [{ id: 2, mood: "busy" }] } },
    });
    expect(await as(clerk, "mutation { deposit(params: { amount: 5 }) { count } }")).toEqual({
      data: { deposit: { count: 1 } },
    });
    const takings = "{ takings { nodes { cash } } }";
    expect(await as(clerk, takings)).toEqual({ data: { takings: { nodes: [{ cash: 15 }] } } });
    expect(await as(visitor, takings)).toMatchObject({ errors: [{ extensions: { code: "FORBIDDEN" } }] });
  });

  test("compares an extension's type by that type's own operators", async () => {
    const { as } = await start();
    expect(await as(visitor, '{ notes(where: { owner: { eq: "ANN" } }) { nodes { id } } }')).toEqual({
      data: { notes: { nodes: [{ id: 1 }] } },
    });
  });

  test.each([
    ["select nope from office.till", [visitor, clerk], 'column "nope" does not exist'],
    ["select nope from note", [visitor, clerk], 'column "nope" does not exist'],
    ["select 1 from office.nope", [visitor, clerk], 'relation "office.nope" does not exist'],
    ["delete from office.till returning id", [visitor, clerk], "one SELECT that only reads"],
    ["select cash from office.till", [visitor], "permission denied for schema office"],
  ])("is told the real fault in %s", async (sql, roles, fault) => {
    await expect(start({ queries: { broken: { sql } } }, roles)).rejects.toMatchObject({
      code: "BAD_CONFIGURATION",
      message: expect.stringContaining(fault),
    });
  });
});

/** The start must fail with this grant in its message, and succeed once the grant has been run. */
async function expectCure(role: string, grant: string) {
  await expect(start({}, [visitor, role])).rejects.toMatchObject({
    code: "BAD_CONFIGURATION",
    message: expect.stringContaining(grant),
  });
  await database.exec(grant);
  const { as } = await start({}, [visitor, role]);
  expect(await as(role, "{ notes { totalCount } }")).toEqual({ data: { notes: { totalCount: 2 } } });
}

test("the start names the grant for a role that the user is no member of", async () => {
  await database.exec(`grant ${visitor} to ${outsider}`);
  await expectCure(outsider, `GRANT "${outsider}" TO "${user}";`);
});

test.for(["directly", "through another role"])(
  "the start names the grant for a role that the user holds %s but may not SET",
  async (how, { skip }) => {
    const [server] = await database.query("select current_setting('server_version_num')::int as version");
    skip(Number(server?.version) < 160_000, "Memberships have a SET option from PostgreSQL 16");
    const [role, between] = [uniqueName(), uniqueName()];
    await database.exec(`create role ${role} in role ${visitor}; create role ${between} role ${user};
      grant ${role} to ${how === "directly" ? user : between} with set false`);
    await expectCure(role, `GRANT "${role}" TO "${user}" WITH SET TRUE;`);
  },
);
