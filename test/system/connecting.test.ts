import { execFile } from "node:child_process";
import { once } from "node:events";
import { chmodSync, copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { connect, createServer, type AddressInfo, type Socket } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { Connection } from "../../src/providers/postgres/connections/connection.js";
import { Connector } from "../../src/providers/postgres/connections/connector.js";
import { sql, trusted } from "../../src/sql/sql.js";
import { folderWith, killCommands, runCommand } from "../support/command.js";
import { freePort, startPostgres } from "../support/start-postgres.js";
import { makeCertificates } from "./support/certificates.js";
import { daemonFolder, killDaemons, patiently, query, type Daemon } from "./support/daemon.js";
import { hears, schema, startInstance } from "./support/instance.js";
import { startPrimary, startReplica } from "./support/servers.js";

/** The primary and its standby offer TLS, and the plain standby does not. */
let primary: Daemon;
let standby: Daemon;
let plainStandby: Daemon;
/** What `{NAME}` stands for in the cases below. */
let places: Record<string, string>;

const fill = (text: string) =>
  text.replaceAll(/\{([\w.]+)\}/g, (_, name: string) => places[name] ?? file(name));
let file: (name: string) => string;

beforeAll(async () => {
  file = await makeCertificates();
  const sockets = daemonFolder({
    "hba.conf": `local all all trust
      host all,replication postgres 127.0.0.1/32 trust
      hostssl all only_tls 127.0.0.1/32 trust
      hostnossl all only_plain 127.0.0.1/32 trust
      hostssl all by_certificate 127.0.0.1/32 cert
      host all by_scram 127.0.0.1/32 scram-sha-256
      host all by_kerberos 127.0.0.1/32 gss
      host all by_text 127.0.0.1/32 password`,
  });
  const settings = [`hba_file=${join(sockets, "hba.conf")}`, `unix_socket_directories=${sockets}`];
  const tls = ["ssl=on", "ssl_cert_file={server.crt}", "ssl_key_file={server.key}", "ssl_ca_file={ca.crt}"];
  places = { sockets, closed: `127.0.0.1:${await freePort()}` };
  primary = await startPrimary(
    `${schema}
    create role only_tls login superuser;
    create role only_plain login;
    create role by_certificate login;
    create role by_scram login password 'p@ss:w/rd+%';
    create role by_text login password 'secret';`,
    [...settings, ...tls.map(fill)],
  );
  await primary.query(`create database "other db+"`);
  [standby, plainStandby] = await Promise.all([
    startReplica(primary, [...settings, ...tls.map(fill)]),
    startReplica(primary, settings),
  ]);
  for (const [name, { port }] of Object.entries({ primary, standby, plain: plainStandby })) {
    Object.assign(places, { [name]: `127.0.0.1:${port}`, [`${name}Port`]: String(port) });
  }
}, 60_000);

afterEach(() => {
  vi.unstubAllEnvs();
  killCommands();
});
afterAll(killDaemons);

const session = `select concat_ws(' ', current_user, current_database(), current_setting('port'),
  case when ssl then version else 'plain' end, client_dn, current_setting('work_mem'), current_setting('TimeZone'))
  from pg_stat_ssl where pid = pg_backend_pid()`;

interface Surroundings {
  readonly env?: Record<string, string>;
  /** Files in the home folder: a certificate's name, or else the content. */
  readonly home?: Record<string, string>;
}

function surround({ env = {}, home = {} }: Surroundings) {
  const folder = folderWith();
  mkdirSync(join(folder, ".postgresql"));
  for (const [name, content] of Object.entries(home)) {
    if (name.startsWith(".postgresql/")) copyFileSync(file(content), join(folder, name));
    else writeFileSync(join(folder, name), fill(content));
    chmodSync(join(folder, name), 0o600);
  }
  for (const name of Object.keys(process.env)) if (name.startsWith("PG")) vi.stubEnv(name, undefined);
  for (const [name, value] of Object.entries({ ...env, HOME: folder })) vi.stubEnv(name, fill(value));
}

async function byPsql(address: string) {
  try {
    return (await promisify(execFile)("psql", ["-XAtw", "-c", session, "-d", fill(address)])).stdout.trim();
  } catch (error) {
    if ((error as { code: unknown }).code !== 2) throw error;
    return "refused";
  }
}

async function byRowgate(address: string) {
  const warnings: string[] = [];
  try {
    const connection = await Connection.open(new Connector(fill(address), (text) => warnings.push(text)));
    const { rows } = await connection.send([{ statement: trusted(session) }]);
    await connection.close();
    return { session: rows[0]?.[0], said: warnings.join("\n") };
  } catch (error) {
    return { session: "refused", said: (error as Error).message };
  }
}

const url = (user: string, query = "", servers = "{primary}") =>
  `postgres://${user}@${servers}/postgres?${query}`;
const named = (host: string, query: string) =>
  url("postgres", `hostaddr=127.0.0.1&${query}`, `${host}:{primaryPort}`);
const scram = "by_scram:p%40ss%3Aw%2Frd+%25";
const unverified = /not verified.*verify-full/;
const nothing = /^$/;

describe("reaches the same session as psql, or is refused as it is", () => {
  const modes = ["", "disable", "allow", "prefer", "require", "verify-ca", "verify-full"];

  test.each(modes)("sslmode=%s, for each kind of server, user and root certificate", async (mode) => {
    surround({});
    // With no root certificate, psql refuses to verify and Rowgate asks the public authorities, who also refuse.
    for (const root of ["", "sslrootcert={ca.crt}", "sslrootcert={other.crt}", "sslrootcert={absent}"]) {
      const query = [mode && `sslmode=${mode}`, root].filter(Boolean).join("&");
      const addresses = ["postgres", "only_tls", "only_plain"].map((user) => url(user, query));
      for (const address of [...addresses, url("postgres", query, "{plain}")]) {
        const [expected, actual] = await Promise.all([byPsql(address), byRowgate(address)]);
        expect(actual.session, address).toBe(expected);
        expect(actual.said, address).not.toContain("Check the host");
        if (expected === "refused") continue;
        const isUnverified = expected.includes("TLS") && !root.includes("ca.crt");
        expect(unverified.test(actual.said), address).toBe(isUnverified);
      }
    }
  });

  test.each(["any", "read-write", "read-only", "primary", "standby", "prefer-standby"])(
    "target_session_attrs=%s",
    async (kind) => {
      surround({});
      for (const servers of [
        "{closed},{standby},{primary}",
        "{primary},{plain}",
        "{primary},{closed}",
        "{standby}",
      ]) {
        const address = url("postgres", `target_session_attrs=${kind}`, servers);
        const [expected, actual] = await Promise.all([byPsql(address), byRowgate(address)]);
        expect(actual.session, address).toBe(expected);
        if (expected === "refused") expect(actual.said).toContain(`target_session_attrs asks for ${kind}`);
      }
    },
  );

  const full = "sslmode=verify-full&sslrootcert={ca.crt}";
  const ownRoot = { ".postgresql/root.crt": "ca.crt" };
  const identity = { ".postgresql/postgresql.crt": "client.crt", ".postgresql/postgresql.key": "client.key" };
  const service =
    "[other]\nport=1\n\n# Comment\n[shop]\nhost=127.0.0.1\nport={primaryPort}\nuser=only_tls\ndbname=postgres\n";
  const passwords = "#\n127.0.0.1:1:*:*:no\n*:{primaryPort}:postgres:by_scram:p@ss\\:w/rd+%\n*:*:*:*:no\n";

  test.each<[string, RegExp, Surroundings?]>([
    [url("postgres", "dbname=other%20db+"), unverified],
    ["postgresql://postgres@{primary}/other%20db%2B?sslmode=disable", nothing],
    [url("nobody", "user=only_tls&host=127.0.0.1&port={standbyPort}", "{closed}"), unverified],
    [url("postgres", "host=127.0.0.1,127.0.0.1&port={plainPort}", "{closed}"), nothing],
    [url("postgres", "options=-c%20work_mem%3D7MB"), unverified, { env: { PGOPTIONS: "-c work_mem=9MB" } }],
    [url("postgres", "options="), unverified, { env: { PGOPTIONS: "-c work_mem=9MB", PGTZ: "Asia/Tokyo" } }],
    ["postgres://postgres@/postgres?host={sockets}&port={primaryPort}&sslmode=verify-full", nothing],
    ["host=127.0.0.1 port = {primaryPort} user=postgres dbname='other db+' sslmode=disable", nothing],
    [
      "postgres://",
      unverified,
      { env: { PGHOST: "127.0.0.1", PGPORT: "{standbyPort}", PGUSER: "postgres" } },
    ],
    [
      "postgres://{primary}?service=shop&user=postgres",
      unverified,
      { home: { ".pg_service.conf": service } },
    ],
    [
      "postgres://{primary}",
      unverified,
      { env: { PGSERVICE: "shop", PGUSER: "x" }, home: { ".pg_service.conf": service } },
    ],
    [url("postgres"), nothing, { env: { PGSSLMODE: "disable" } }],
    [url("postgres", "sslmode=require"), unverified, { env: { PGSSLMODE: "disable" } }],
    [url("postgres"), nothing, { env: { PGSSLMODE: "verify-full", PGSSLROOTCERT: "{ca.crt}" } }],
    [url("postgres", "sslmode=verify-full"), nothing, { home: ownRoot }],
    [url("postgres", "sslrootcert={other.crt}"), /not encrypted, as TLS failed.*trusted authority/],
    [url("postgres", "sslmode=require&sslrootcert={absent}"), /sslrootcert has no effect/],
    [url("postgres", "ssl=true"), unverified],
    [url("postgres", "ssl_max_protocol_version=TLSv1.2"), unverified],
    [url("postgres", `${full}&sslcrl={empty.crl}`), nothing],
    [named("db.test", full), nothing],
    [named("one.wild.test", full), nothing],
    [named("wrong.test", "sslmode=verify-ca&sslrootcert={ca.crt}"), nothing],
    [url("by_certificate", `${full}&sslcert={client.crt}&sslkey={client.key}`), nothing],
    [url("by_certificate", `${full}&sslcert={client.crt}&sslkey={client.der}`), nothing],
    [url("by_certificate", `${full}&sslcert={client.crt}&sslkey={locked.key}&sslpassword=sesame`), nothing],
    [url("by_certificate"), unverified, { env: { PGSSLCERT: "{client.crt}", PGSSLKEY: "{client.key}" } }],
    [url("by_certificate"), nothing, { home: { ...ownRoot, ...identity } }],
    [url(scram, "sslmode=require&channel_binding=require"), unverified],
    [url(scram, "channel_binding=prefer", "{plain}"), nothing],
    [url("by_scram"), unverified, { home: { ".pgpass": passwords } }],
    [url("by_text"), unverified, { env: { PGPASSWORD: "secret" }, home: { ".pgpass": passwords } }],
  ])("%s connects (%#)", async (address, said, surroundings = {}) => {
    surround(surroundings);
    const expected = await byPsql(address);
    expect(expected).not.toBe("refused");
    expect(await byRowgate(address)).toEqual({ session: expected, said: expect.stringMatching(said) });
  });

  test.each<[string, RegExp, Surroundings?]>([
    [url("postgres", "sslmode=require", "{plain},{primary}"), /does not offer TLS/],
    [url("only_tls", "sslmode=disable"), /pg_hba.conf, and sslmode \(now disable\)/],
    [
      url("postgres", "sslmode=require"),
      /not from a trusted authority/,
      { home: { ".postgresql/root.crt": "other.crt" } },
    ],
    [url("postgres", "sslmode=verify-ca&sslrootcert={absent}"), /sslrootcert file .* does not exist/],
    [url("postgres", "sslmode=require&sslrootcert={ca.key}"), /holds no certificate/],
    [url("postgres", `${full}&sslcrl={revoked.crl}`), /revoked/],
    [named("wrong.test", full), /is for DNS:db.test.*not for "wrong.test"/],
    [named("two.levels.wild.test", full), /not for "two.levels.wild.test"/],
    [url("by_certificate", full), /requires a valid client certificate/],
    [url("by_certificate", `${full}&sslcert={stranger.crt}&sslkey={stranger.key}`), /client certificate/],
    [url("by_certificate", `${full}&sslcert={client.crt}`), /has no key/],
    [url("by_certificate", `${full}&sslcert={client.crt}&sslkey={other.key}`), /sslkey.*mismatch/],
    [
      url("by_certificate", `${full}&sslcert={client.crt}&sslkey={locked.key}&sslpassword=no`),
      /sslpassword is wrong/,
    ],
    [
      url("by_scram:wrong", "", "{closed},{primary},{plain}"),
      /nothing is listening.*\n.*password .* is wrong[^\n]*$/,
    ],
    [url("by_scram"), /password .* wrong or missing/],
    [url(scram, "channel_binding=require", "{plain}"), /channel_binding=require needs/],
    [url("by_text:secret", "channel_binding=require"), /channel_binding=require needs/],
    [url("postgres", "channel_binding=require"), /channel_binding=require needs/],
    [url("postgres", "dbname=absent"), /database "absent" does not exist/],
    [url("postgres", "sslmode=verify"), /sslmode is "verify", and must be one of/],
    [url("postgres"), /^PGSSLMODE is "on"/, { env: { PGSSLMODE: "on" } }],
    [url("postgres", "gssencmode=require&host={sockets}"), /GSSAPI/],
    [url("postgres", "port={primaryPort},{standbyPort}"), /2 values for port, but 1 for host/],
  ])("%s is refused with the cause (%#)", async (address, said, surroundings = {}) => {
    surround(surroundings);
    expect(await byPsql(address)).toBe("refused");
    expect(await byRowgate(address)).toEqual({ session: "refused", said: expect.stringMatching(said) });
  });
});

test.each<[string, RegExp, RegExp, Surroundings?]>([
  [url("only_tls", "sslrootcert=system"), /TLS/, nothing, { env: { SSL_CERT_FILE: "{ca.crt}" } }],
  [url("only_tls", "sslmode=verify-full"), /TLS/, nothing, { env: { NODE_EXTRA_CA_CERTS: "{ca.crt}" } }],
  [url("only_tls"), /refused/, /not from a trusted authority/, { env: { PGSSLROOTCERT: "system" } }],
  [
    named("wrong.test", "sslrootcert=system"),
    /refused/,
    /not for "wrong/,
    { env: { SSL_CERT_FILE: "{ca.crt}" } },
  ],
  [
    named("wrong.test", "sslmode=verify-ca"),
    /refused/,
    /not for "wrong/,
    { env: { SSL_CERT_FILE: "{ca.crt}" } },
  ],
  [url("only_tls", "sslrootcert=system&sslmode=require"), /refused/, /needs sslmode=verify-full/],
  [url("only_tls", "sslmode=no-verify&sslrootcert={other.crt}"), /TLS/, unverified],
  [url("by_kerberos"), /refused/, /login method that Rowgate lacks/],
  [url("only_tls", "ssl=no-verify"), /TLS/, unverified],
  [url("postgres", "ssl=0&pgbouncer=true&uselibpqcompat=true"), /plain/, nothing],
  [url("postgres", "ssl=0&options=-c+work_mem%3D7MB"), /7MB/, nothing],
  [url("by_scram:p@ss:w%2Frd+%", "require_auth=scram-sha-256"), /by_scram/, unverified],
  [url("by_text:secret", "require_auth=!password"), /refused/, /"password", which require_auth/],
  [url("postgres", "require_auth=scram-sha-256"), /refused/, /"none", which require_auth/],
  [
    url("by_certificate", "sslcertmode=disable&sslcert={client.crt}&sslkey={client.key}"),
    /refused/,
    /certificate/,
  ],
])(
  "%s, which psql 15 lacks or reads in another way (%#)",
  async (address, reached, said, surroundings = {}) => {
    surround(surroundings);
    expect(await byRowgate(address)).toEqual({
      session: expect.stringMatching(reached),
      said: expect.stringMatching(said),
    });
  },
);

/** A server on loopback that hands each of its sockets to `serve`. */
async function listenWith(serve: (socket: Socket) => void) {
  const server = createServer((socket) => serve(socket.on("error", () => undefined))).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

test("a host that is silent, or is not PostgreSQL, is passed over", async () => {
  surround({});
  const silent = await listenWith((socket) => socket.resume());
  const web = await listenWith((socket) => socket.resume().end("HTTP/1.1 400 Bad Request\r\n\r\n"));
  const { said } = await byRowgate(url("postgres", "connect_timeout=1", `${silent},${web},{closed}`));
  expect(said).toMatch(/did not answer in 1 s.*\n.*is not PostgreSQL.*\n.*nothing is listening/);
});

test("load_balance_hosts=random reaches every host", async () => {
  surround({});
  const address = url("postgres", "load_balance_hosts=random&sslmode=disable", "{primary},{standby}");
  const sessions = new Set();
  await expect.poll(async () => sessions.add((await byRowgate(address)).session).size, patiently).toBe(2);
});

test("a cancel goes to the host that the connection reached, and is encrypted", async () => {
  surround({});
  const openings: string[] = [];
  const relay = await listenWith((socket) => {
    socket.once("data", (bytes) => openings.push(bytes.toString("hex")));
    socket.pipe(connect(primary.port, "127.0.0.1").on("error", () => undefined)).pipe(socket);
  });
  const address = url("only_tls", "target_session_attrs=primary&sslrootcert={ca.crt}", `{standby},${relay}`);
  const connection = await Connection.open(new Connector(fill(address)));
  onTestFinished(() => connection.destroy());
  const outcome = connection.send([{ statement: sql`select pg_sleep(600)` }]).catch((error) => error);
  await expect
    .poll(() => primary.query("select from pg_stat_activity where wait_event = 'PgSleep'"))
    .toHaveLength(1);
  await connection.cancel();
  expect(await outcome).toMatchObject({ code: "57014" });
  expect(openings.length).toBeGreaterThan(1);
  expect(new Set(openings)).toEqual(new Set(["0000000804d2162f"]));
});

test("sslnegotiation=direct reaches PostgreSQL 18, and names TLS as the fault with an older one", async () => {
  surround({});
  const newer = await startPostgres();
  onTestFinished(() => newer.remove());
  for (const setting of ["ssl_cert_file = '{server.crt}'", "ssl_key_file = '{server.key}'", "ssl = on"])
    await query(newer.url, `alter system set ${fill(setting)}`);
  await query(newer.url, "select pg_reload_conf()");
  const direct = "sslnegotiation=direct&sslmode=verify-full&sslrootcert={ca.crt}";
  await expect
    .poll(() => byRowgate(`${newer.url}?${direct}`), patiently)
    .toEqual({ session: expect.stringContaining("TLS"), said: "" });
  expect((await byRowgate(url("postgres", direct))).said).toContain("TLS handshake failed");
});

test("copy reads both of its URLs, and shows their warnings", async () => {
  surround({});
  await primary.query("create database source");
  await primary.query("create database target");
  const tables = "create schema app; create table app.item (id integer primary key);";
  const at = (name: string) => primary.url.replace(/postgres$/, name);
  await query(at("source"), `${tables} insert into app.item values (7)`);
  await query(at("target"), tables);
  const { status, stderr } = await runCommand([
    "copy",
    fill(url("only_tls", "dbname=source&schema=app")),
    fill(
      url(
        "only_tls",
        "dbname=target&schema=app&sslrootcert={ca.crt}&target_session_attrs=primary&pool_timeout=1",
        "{standby},{primary}",
      ),
    ),
  ]);
  expect(status, stderr).toBe(0);
  expect(await query(at("target"), "select id from app.item")).toEqual([{ id: 7 }]);
  expect(stderr.match(/verify-full/g)).toHaveLength(1);
  expect(stderr).toContain("pool_timeout");
});

test("the pool, the listener and a replica use TLS with one warning, and follow a failover", async () => {
  surround({});
  const database = fill(url("only_tls", "target_session_attrs=read-write", "{standby},{primary}"));
  const replicas = [fill(url("only_tls", "target_session_attrs=standby", "{primary},{standby}"))];
  const [instance, writer] = await Promise.all([
    startInstance({ database, postgres: { replicas } }),
    startInstance({ database }),
  ]);
  await instance.readsFrom(standby);
  const events = instance.subscribe();
  await hears(events, writer);

  await primary.kill();
  await standby.query("select pg_promote()");
  await writer.readsFrom(standby);
  await hears(events, writer);
  expect(instance.output.stderr.match(/verify-full/g)).toHaveLength(1);
}, 60_000);
