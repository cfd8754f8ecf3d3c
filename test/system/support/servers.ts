import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { freePort } from "../../support/start-postgres.js";
import { Daemon, daemonFolder, runTool } from "./daemon.js";

/** Debian keeps the server's programs off the path. */
function program(name: string): string {
  const versions = existsSync("/usr/lib/postgresql")
    ? readdirSync("/usr/lib/postgresql").sort().reverse()
    : [];
  const places = [
    ...versions.map((version) => `/usr/lib/postgresql/${version}/bin/${name}`),
    `/usr/sbin/${name}`,
  ];
  return places.find((path) => existsSync(path)) ?? name;
}

const urlOf = (port: number) => `postgres://postgres@127.0.0.1:${port}/postgres`;

async function runPostgres(folder: string, more: readonly string[]) {
  const port = await freePort();
  // Without fsync, what was written still outlives the process.
  const settings = [`port=${port}`, "listen_addresses=127.0.0.1", "unix_socket_directories=", "fsync=off"];
  const flags = [
    ...settings,
    "shared_buffers=16MB",
    "wal_keep_size=256MB",
    "wal_retrieve_retry_interval=200ms",
    ...more,
  ];
  const command = [program("postgres"), "-D", folder, ...flags.flatMap((setting) => ["-c", setting])];
  // After SIGKILL its backends would live on for a while. SIGQUIT ends them all, and the next start is a crash recovery.
  return new Daemon(urlOf(port), command, "SIGQUIT").start();
}

export async function startPrimary(script: string, settings: readonly string[] = []) {
  const folder = daemonFolder();
  await runTool(program("initdb"), [
    "-D",
    folder,
    "-U",
    "postgres",
    "-A",
    "trust",
    "-E",
    "UTF8",
    "--locale=C",
    "--no-sync",
  ]);
  const primary = await runPostgres(folder, settings);
  await primary.query(script);
  return primary;
}

export async function startReplica(primary: Daemon, settings: readonly string[] = []) {
  const folder = daemonFolder();
  await runTool(program("pg_basebackup"), [
    "-D",
    folder,
    "-d",
    primary.url,
    "-R",
    "--checkpoint=fast",
    "--no-sync",
  ]);
  return runPostgres(folder, settings);
}

/** In transaction mode, with few enough sessions that clients keep getting one another's. */
export async function startPooler(server: Daemon) {
  const port = await freePort();
  const folder = daemonFolder({
    "pgbouncer.ini": `[databases]
postgres = host=127.0.0.1 port=${server.port} user=postgres
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = any
pool_mode = transaction
default_pool_size = 3
server_round_robin = 1
server_login_retry = 1
`,
  });
  return new Daemon(urlOf(port), [program("pgbouncer"), join(folder, "pgbouncer.ini")], "SIGKILL").start();
}
