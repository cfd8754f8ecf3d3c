import { isIP } from "node:net";
import { homedir, userInfo } from "node:os";
import { join } from "node:path";
import { RowgateError } from "../../../errors/rowgate-error.js";
import { suggest } from "../../../errors/suggest.js";
import { invalidUrl, parseConnectionString, readService, type Parameters } from "./connection-string.js";

export interface Server {
  /** A name, an IP address or a socket's folder. The certificate and the password file go by it. */
  readonly host: string;
  /** Where to connect: `hostaddr`, or else the same as `host`. */
  readonly address: string;
  readonly port: number;
  /** No host was named, so whatever goes wrong here, the next server is tried. */
  readonly isGuess?: boolean;
}

/** A file that libpq looks for. It may be missing, which is worth a word only if the user named it. */
export interface OptionalFile {
  readonly path: string;
  readonly isNamed: boolean;
}

const sslModes = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full", "no-verify"] as const;
const sessionKinds = ["any", "read-write", "read-only", "primary", "standby", "prefer-standby"] as const;
const tlsVersions = ["TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"] as const;
const loginMethods = ["none", "password", "md5", "scram-sha-256", "gss", "sspi", "oauth"];

export interface TlsSettings {
  readonly mode: (typeof sslModes)[number];
  readonly roots: OptionalFile | "system";
  readonly revocations: OptionalFile | undefined;
  readonly revocationFolder: string | undefined;
  readonly certificate: OptionalFile | undefined;
  readonly keyPath: string;
  readonly passphrase: string | undefined;
  readonly sendsName: boolean;
  readonly isDirect: boolean;
  readonly minVersion: (typeof tlsVersions)[number] | undefined;
  readonly maxVersion: (typeof tlsVersions)[number] | undefined;
}

/** What a connection string says, completed as libpq does: by its service, the environment, then the defaults. */
export interface Settings {
  readonly servers: readonly Server[];
  readonly shufflesServers: boolean;
  readonly sessionKind: (typeof sessionKinds)[number];
  readonly user: string;
  readonly database: string;
  readonly password: string | undefined;
  readonly passwordFile: string;
  readonly loginMethods: readonly string[];
  readonly channelBinding: "disable" | "prefer" | "require";
  /** More of what the server is told at login. */
  readonly startup: Readonly<Record<string, string>>;
  readonly tls: TlsSettings;
  /** For each server. Zero is no limit, here and in the next. */
  readonly connectTimeoutMs: number;
  readonly queryTimeoutMs: number;
  readonly keepAliveMs: number | undefined;
  /** Prisma's `schema` and `pgbouncer`. */
  readonly schema: string | undefined;
  readonly isPooled: boolean;
  readonly warnings: readonly string[];
}

/** The keywords that are read, each with its environment variable if it has one. */
const variables = {
  host: "PGHOST",
  hostaddr: "PGHOSTADDR",
  port: "PGPORT",
  dbname: "PGDATABASE",
  user: "PGUSER",
  password: "PGPASSWORD",
  passfile: "PGPASSFILE",
  service: "PGSERVICE",
  options: "PGOPTIONS",
  application_name: "PGAPPNAME",
  fallback_application_name: "",
  client_encoding: "PGCLIENTENCODING",
  connect_timeout: "PGCONNECT_TIMEOUT",
  keepalives: "",
  keepalives_idle: "",
  target_session_attrs: "PGTARGETSESSIONATTRS",
  load_balance_hosts: "PGLOADBALANCEHOSTS",
  require_auth: "PGREQUIREAUTH",
  channel_binding: "PGCHANNELBINDING",
  gssencmode: "PGGSSENCMODE",
  requirepeer: "PGREQUIREPEER",
  requiressl: "PGREQUIRESSL",
  sslmode: "PGSSLMODE",
  sslnegotiation: "PGSSLNEGOTIATION",
  sslrootcert: "PGSSLROOTCERT",
  sslcrl: "PGSSLCRL",
  sslcrldir: "PGSSLCRLDIR",
  sslcert: "PGSSLCERT",
  sslcertmode: "PGSSLCERTMODE",
  sslkey: "PGSSLKEY",
  sslpassword: "",
  sslsni: "PGSSLSNI",
  sslcompression: "PGSSLCOMPRESSION",
  ssl_min_protocol_version: "PGSSLMINPROTOCOLVERSION",
  ssl_max_protocol_version: "PGSSLMAXPROTOCOLVERSION",
  // From the pg package.
  ssl: "",
  uselibpqcompat: "",
  query_timeout: "",
  statement_timeout: "",
  lock_timeout: "",
  idle_in_transaction_session_timeout: "",
  // From Prisma.
  schema: "",
  pgbouncer: "",
} as const;

type Keyword = keyof typeof variables;
type Environment = Readonly<Record<string, string | undefined>>;

/** What to use in place of other programs' parameters. */
const replacements = new Map([
  ["connection_limit", "postgres.pool.max"],
  ["pool_timeout", "limits.timeoutMs"],
  ["socket_timeout", "limits.timeoutMs"],
  ["sslaccept", "sslmode"],
  ["currentSchema", "--schema"],
  ["search_path", "--schema"],
  ["database", "dbname"],
]);

const defaultPort = 5432;
const longestTimerMs = 2 ** 31 - 1;

function refuse(message: string): never {
  throw new RowgateError("BAD_CONFIGURATION", message);
}

/** Anything longer than a word may have run on into a password, after a `?` in place of an `&`. */
function quoting(value: string): string {
  return /^[\w.-]+$/.test(value) ? `is "${value}", and ` : "";
}

/** Gives each keyword's value, and refuses a bad one under the name by which the user gave it. */
class Given {
  constructor(
    readonly parameters: Parameters,
    readonly environment: Environment,
  ) {}

  /** An empty value hides the environment's, and asks for the default. */
  text(keyword: Keyword): string | undefined {
    const value = this.parameters.get(keyword) ?? this.environment[variables[keyword]];
    return value === "" ? undefined : value;
  }

  nameOf(keyword: Keyword): string {
    return this.parameters.has(keyword) ? `The connection parameter ${keyword}` : variables[keyword];
  }

  choice<Choice extends string>(keyword: Keyword, choices: readonly Choice[]): Choice | undefined {
    const value = this.text(keyword);
    if (value === undefined) return undefined;
    return (
      choices.find((choice) => choice.toLowerCase() === value.toLowerCase()) ??
      refuse(`${this.nameOf(keyword)} ${quoting(value)}must be one of ${choices.join(", ")}.`)
    );
  }

  /** A whole number, times `unit`. A negative one counts as zero. */
  number(keyword: Keyword, unit = 1): number | undefined {
    const value = this.text(keyword);
    if (value === undefined) return undefined;
    if (!/^\s*[+-]?\d+\s*$/.test(value))
      refuse(`${this.nameOf(keyword)} ${quoting(value)}must be a whole number.`);
    return Math.min(Math.max(0, Number(value) * unit), longestTimerMs);
  }

  /** A file among the user's own, by its name on Unix and on Windows. */
  ownFile(unixName: string, windowsName: string): string {
    const { HOME, APPDATA = "" } = this.environment;
    if (process.platform === "win32") return join(APPDATA, "postgresql", windowsName);
    return join(HOME ?? orNothing(homedir) ?? "/", unixName);
  }

  tlsFile(keyword: Keyword, name: string): OptionalFile {
    const named = this.text(keyword);
    return { path: named ?? this.ownFile(`.postgresql/${name}`, name), isNamed: named !== undefined };
  }
}

/** A container may run as a user that the system has no record of. */
function orNothing(ask: () => string): string | undefined {
  try {
    return ask();
  } catch {
    return undefined;
  }
}

export function readSettings(connectionString: string, environment: Environment = process.env): Settings {
  const given = new Given(parseConnectionString(connectionString), environment);
  translateSslFlags(given.parameters);
  addService(given);
  const servers = serversOf(given);
  refuseUnmetDemands(given, servers);
  const user =
    given.text("user") ??
    orNothing(() => userInfo().username) ??
    environment.USER ??
    refuse("The database URL names no user. Add one, or set PGUSER.");
  return {
    servers,
    shufflesServers: given.choice("load_balance_hosts", ["disable", "random"]) === "random",
    sessionKind: given.choice("target_session_attrs", sessionKinds) ?? "any",
    user,
    database: given.text("dbname") ?? user,
    password: given.text("password"),
    passwordFile: given.text("passfile") ?? given.ownFile(".pgpass", "pgpass.conf"),
    loginMethods: loginMethodsOf(given),
    // libpq's default is "prefer", which stops no attacker and fails behind a proxy that ends TLS.
    channelBinding: given.choice("channel_binding", ["disable", "prefer", "require"]) ?? "disable",
    startup: startupOf(given),
    tls: tlsOf(given),
    connectTimeoutMs: given.number("connect_timeout", 1000) ?? 10_000,
    queryTimeoutMs: given.number("query_timeout") ?? 0,
    keepAliveMs:
      given.number("keepalives") === 0 ? undefined : (given.number("keepalives_idle", 1000) ?? 30_000),
    schema: given.text("schema"),
    isPooled: given.text("pgbouncer") === "true",
    warnings: unusedParameters(given),
  };
}

/** `ssl` and `requiressl` are older ways to give `sslmode`. */
function translateSslFlags(parameters: Parameters): void {
  if (parameters.has("sslmode")) return;
  const flag = parameters.get("ssl");
  if (flag === "true" || flag === "1" || parameters.get("requiressl") === "1")
    parameters.set("sslmode", "require");
  else if (flag) parameters.set("sslmode", flag === "false" || flag === "0" ? "disable" : flag);
}

function addService(given: Given): void {
  const name = given.text("service");
  if (name === undefined) return;
  const { PGSERVICEFILE, PGSYSCONFDIR = "/etc/postgresql-common" } = given.environment;
  const own = PGSERVICEFILE ?? given.ownFile(".pg_service.conf", ".pg_service.conf");
  for (const [keyword, value] of readService(name, [own, join(PGSYSCONFDIR, "pg_service.conf")])) {
    if (!given.parameters.has(keyword)) given.parameters.set(keyword, value);
  }
}

/** Where libpq is usually built to look for the server's socket. */
export const defaultSocketFolder: string = process.platform === "linux" ? "/var/run/postgresql" : "/tmp";

export function isSocketFolder(address: string): boolean {
  return address.startsWith("/");
}

function serversOf(given: Given): Server[] {
  const list = (keyword: Keyword): string[] => given.text(keyword)?.split(",") ?? [];
  const [hosts, addresses, ports] = [list("host"), list("hostaddr"), list("port")];
  const count = addresses.length || hosts.length || 1;
  if (hosts.length > 0 && hosts.length !== count)
    refuse(`The connection has ${hosts.length} values for host, but ${count} for hostaddr.`);
  if (ports.length > 1 && ports.length !== count)
    refuse(`The connection has ${ports.length} values for port, but ${count} for host.`);
  return Array.from({ length: count }, (_, index): Server[] => {
    const digits = (ports[index] ?? ports[0] ?? "").trim();
    const port = digits === "" ? defaultPort : Number(digits);
    if (!/^\d*$/.test(digits) || port < 1 || port > 65_535) {
      if (given.parameters.has("port")) throw invalidUrl("a port must be a number from 1 to 65535");
      refuse("PGPORT must be a number from 1 to 65535.");
    }
    const [host = "", address = ""] = [hosts[index], addresses[index]];
    if (address && !isIP(address)) refuse(`${given.nameOf("hostaddr")} must be an IP address.`);
    if (host || address) return [{ host: host || address, address: address || host, port }];
    // With no host, psql takes the local socket and the pg package takes localhost.
    const loopback = { host: "localhost", address: "localhost", port };
    if (process.platform === "win32") return [loopback];
    return [{ host: defaultSocketFolder, address: defaultSocketFolder, port, isGuess: true }, loopback];
  }).flat();
}

function tlsOf(given: Given): TlsSettings {
  const trustsSystem = given.text("sslrootcert") === "system";
  const isDirect = given.choice("sslnegotiation", ["postgres", "direct"]) === "direct";
  const isRequired = isDirect || given.text("requiressl") === "1";
  const mode =
    given.choice("sslmode", sslModes) ?? (trustsSystem ? "verify-full" : isRequired ? "require" : "prefer");
  if (trustsSystem && mode !== "verify-full") {
    refuse(
      `sslrootcert=system needs sslmode=verify-full, not ${mode}: anyone can get a certificate from a public authority.`,
    );
  }
  if (isDirect && ["disable", "allow", "prefer"].includes(mode))
    refuse(`sslnegotiation=direct needs sslmode=require or stronger, not ${mode}.`);
  const revocationFolder = given.text("sslcrldir");
  const revocations = given.tlsFile("sslcrl", "root.crl");
  const sendsCertificate = given.choice("sslcertmode", ["disable", "allow", "require"]) !== "disable";
  return {
    mode,
    roots: trustsSystem ? "system" : given.tlsFile("sslrootcert", "root.crt"),
    revocations: revocations.isNamed || revocationFolder === undefined ? revocations : undefined,
    revocationFolder,
    certificate: sendsCertificate ? given.tlsFile("sslcert", "postgresql.crt") : undefined,
    keyPath: given.tlsFile("sslkey", "postgresql.key").path,
    passphrase: given.text("sslpassword"),
    sendsName: given.number("sslsni") !== 0,
    isDirect,
    minVersion: given.choice("ssl_min_protocol_version", tlsVersions),
    maxVersion: given.choice("ssl_max_protocol_version", tlsVersions),
  };
}

/** `require_auth` lists the methods that are allowed or, each after a `!`, those that are not. */
function loginMethodsOf(given: Given): readonly string[] {
  const entries = given.text("require_auth")?.split(",") ?? [];
  const excludes = entries.every((entry) => entry.startsWith("!"));
  const methods = entries.map((entry) => (excludes ? entry.slice(1) : entry));
  if (methods.some((method) => !loginMethods.includes(method))) {
    refuse(
      `${given.nameOf("require_auth")} must list some of ${loginMethods.join(", ")}, all with a ! or all without.`,
    );
  }
  return excludes ? loginMethods.filter((method) => !methods.includes(method)) : methods;
}

function startupOf(given: Given): Record<string, string> {
  const { PGTZ } = given.environment;
  const startup = {
    application_name: given.text("application_name") ?? given.text("fallback_application_name"),
    options: given.text("options"),
    timezone: PGTZ?.toLowerCase() === "default" ? undefined : PGTZ,
    statement_timeout: given.text("statement_timeout"),
    lock_timeout: given.text("lock_timeout"),
    idle_in_transaction_session_timeout: given.text("idle_in_transaction_session_timeout"),
  };
  return Object.fromEntries(Object.entries(startup).filter((entry): entry is [string, string] => !!entry[1]));
}

/** To connect without a protection that the user demands would be worse than not to connect. */
function refuseUnmetDemands(given: Given, servers: readonly Server[]): void {
  if (given.choice("gssencmode", ["disable", "prefer", "require"]) === "require")
    refuse(`${given.nameOf("gssencmode")} demands GSSAPI, which Rowgate lacks. Use sslmode=verify-full.`);
  if (given.text("requirepeer") !== undefined && servers.some(({ address }) => isSocketFolder(address)))
    refuse(
      `${given.nameOf("requirepeer")} demands a check of the socket's owner, which Rowgate cannot make.`,
    );
}

function unusedParameters(given: Given): string[] {
  const warnings = [...given.parameters.keys()]
    .filter((keyword) => !Object.hasOwn(variables, keyword))
    .map((keyword) => {
      const replacement = replacements.get(keyword);
      const cure = replacement ? ` Use ${replacement}.` : suggest(keyword, Object.keys(variables));
      return `The connection parameter "${keyword}" has no effect in Rowgate.${cure}`;
    });
  if (!/^(utf-?8|unicode|auto)$/i.test(given.text("client_encoding") ?? "auto"))
    warnings.push(
      `${given.nameOf("client_encoding")} has no effect: Rowgate always speaks UTF-8 to the server.`,
    );
  if (given.text("sslcompression") === "1")
    warnings.push(`${given.nameOf("sslcompression")} has no effect: TLS is never compressed.`);
  if (given.text("sslcertmode") === "require")
    warnings.push(
      `${given.nameOf("sslcertmode")} acts as "allow": Rowgate cannot tell if a certificate was asked for.`,
    );
  return warnings;
}
