import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { createGateway } from "../../src/index.js";
import { daemonFolder, killDaemons, query, runTool, type Daemon } from "./support/daemon.js";
import { startPooler, startPrimary } from "./support/servers.js";

// Spanish drops the "$" from a parameter's number, and Korean puts words after it.
const locales = ["de_DE", "es_ES", "fr_FR", "ja_JP", "ko_KR", "ru_RU", "zh_CN"];

const schema = `
  create extension hstore;
  create domain positive as int check (value > 0);
  create table host (
    id int primary key, name text not null default '' unique, parent_id int references host,
    address inet, card macaddr, words tsvector, search tsquery, path jsonpath, tags hstore,
    size positive, low int, high int, check (low <= high)
  );
  insert into host (id, name) values (1, 'first');
  create function guard() returns trigger language plpgsql as $$ begin
    if new.name = 'closed' then raise 'Closed'; end if;
    if new.name = 'broken' then execute 'selec 1'; end if;
    return new;
  end $$;
  create trigger guard before insert on host for each row execute function guard();
  alter table host enable row level security;
  create policy small on host using (id < 100);
  create role app;
  grant all on host to app`;

const create = (values: string) => `mutation { createHost(input: { ${values} }) { errors { code fields } } }`;
const update = (values: string) =>
  `mutation { updateHost(key: { id: 1 }, set: { ${values} }) { errors { code fields } } }`;
const find = (filter: string) => `{ hosts(where: { ${filter} }) { totalCount } }`;

/** A request, its code, and its fields if it is an edit. */
const faults: readonly (readonly [string, string, string[]?])[] = [
  [create('id: 2, address: "::1", card: "no 1"'), "INVALID", ["card"]],
  [create('id: 2, address: "", card: "08:00:2b:01:02:03"'), "INVALID", ["address"]],
  [create(`id: 2, words: "a:'"`), "INVALID", ["words"]],
  [create('id: 2, search: "a & &"'), "INVALID", ["search"]],
  [create('id: 2, path: "$.["'), "INVALID", ["path"]],
  [create('id: 2, tags: "a=>"'), "INVALID", ["tags"]],
  [update('low: 1, address: "$1\\n2"'), "INVALID", ["address"]],
  [update('low: 1, words: "a:"'), "INVALID", ["words"]],
  [create("id: 2, size: -1"), "CHECK", ["size"]],
  [create("id: 2, low: 2, high: 1"), "CHECK", ["low", "high"]],
  [create('id: 2, name: "first"'), "UNIQUE", ["name"]],
  [create("id: 2, parentId: 9"), "FOREIGN_KEY", ["parentId"]],
  [create('id: 2, name: "closed"'), "REJECTED", []],
  [create("id: 100"), "FORBIDDEN", []],
  [create('id: 2, name: "broken"'), "INTERNAL"],
  [find('address: { eq: "no" }'), "BAD_INPUT"],
  [find('words: { eq: "a:" }'), "BAD_INPUT"],
  [find('words: { in: ["a", "a:"] }'), "BAD_INPUT"],
  ['{ parsed(params: { text: "a & &" }) { nodes { search } } }', "BAD_INPUT"],
];

let server: Daemon;
beforeAll(async () => {
  // Only a locale's name chooses the messages, so one compiled locale can stand for all.
  const folder = daemonFolder();
  await runTool("localedef", ["-i", "C", "-f", "UTF-8", join(folder, "any")]);
  for (const locale of locales) symlinkSync("any", join(folder, `${locale}.UTF-8`));
  vi.stubEnv("LOCPATH", folder);
  vi.stubEnv("LANGUAGE", undefined);
  server = await startPrimary(schema);
  vi.unstubAllEnvs();
});
afterAll(killDaemons);

async function expectFaults(url: string, isEnglish: boolean) {
  const { message } = await query(url, "select 1 / 0").then(
    () => expect.unreachable(),
    (error) => error,
  );
  expect(message === "division by zero").toBe(isEnglish);
  const gateway = await createGateway({
    database: url,
    logLevel: "silent",
    postgres: { rowSecurity: { allowedRoles: [], anonymousRole: "app" } },
    queries: { parsed: { sql: "select (##text::string)::tsquery::text as search" } },
  });
  onTestFinished(() => gateway.close());
  for (const [request, code, fields] of faults) {
    const { data, errors } = (await gateway.execute({ query: request })) as any;
    const found =
      errors?.map(({ extensions }) => ({ code: extensions.code })) ?? Object.values<any>(data)[0].errors;
    expect.soft(found, request).toEqual([{ code, fields }]);
  }
}

test.each(["C", ...locales])(
  "codes and fields are the same in %s, for a user who may not change it",
  async (locale) => {
    const user = `user_${locale.toLowerCase()}`;
    await server.query(`create role ${user} login in role app;
    alter role ${user} set lc_messages = '${locale === "C" ? locale : `${locale}.UTF-8`}';
    alter role ${user} set log_parameter_max_length_on_error = -1`);
    await expectFaults(Object.assign(new URL(server.url), { username: user }).href, locale === "C");
  },
);

test("a character that the database's encoding lacks is placed in its column", async () => {
  await server.query("create database latin encoding 'LATIN1' template template0");
  await server.query("alter database latin set lc_messages = 'es_ES.UTF-8'");
  const url = Object.assign(new URL(server.url), { pathname: "/latin" }).href;
  await query(url, "create table host (id int primary key, name text)");
  const gateway = await createGateway({ database: url, logLevel: "silent" });
  onTestFinished(() => gateway.close());
  expect(await gateway.execute({ query: create('id: 1, name: "東京"') })).toEqual({
    data: { createHost: { errors: [{ code: "INVALID", fields: ["name"] }] } },
  });
});

test("codes and fields are the same behind a pooler", async () => {
  await server.query("alter role postgres set lc_messages = 'es_ES.UTF-8'");
  await expectFaults((await startPooler(server)).url, false);
});
