import { randomBytes } from "node:crypto";
import { readdirSync, statSync } from "node:fs";
import { mkdtemp, rm, statfs } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import type { TestProject } from "vitest/node";
import { bundleCommand } from "./bundle-command.js";
import { startPostgres } from "./start-postgres.js";

declare module "vitest" {
  interface ProvidedContext {
    /** A superuser's connection. */
    postgresUrl: string;
    /** Starts the name of every database and role of this run, as other runs may share the server. */
    namePrefix: string;
    temporaryFolder: string;
    bundledCommand?: string;
  }
}

async function dropLeftovers(url: string, prefix: string): Promise<void> {
  const client = new pg.Client(url);
  await client.connect();
  const { rows } = await client.query<{ statement: string }>(
    `select format('drop database if exists %I with (force)', datname) as statement
     from pg_database where starts_with(datname, $1)
     union all
     select format('drop role if exists %I', rolname) from pg_roles where starts_with(rolname, $1)`,
    [prefix],
  );
  for (const { statement } of rows) await client.query(statement);
  await client.end();
}

async function useServer(prefix: string): Promise<{ url: string; remove(): Promise<void> }> {
  const url = process.env.TEST_DATABASE_URL;
  return url ? { url, remove: () => dropLeftovers(url, prefix) } : startPostgres(["autovacuum=off"]);
}

/** In memory where there is room, so that SQLite's commits wait for no disk. */
async function makeTemporaryFolder(): Promise<string> {
  const memory = await statfs("/dev/shm").catch(() => undefined);
  const hasRoom = memory && memory.bavail * memory.bsize > 4 * 2 ** 30;
  return mkdtemp(join(hasRoom ? "/dev/shm" : tmpdir(), "rowgate-test-"));
}

/** The tests run the built files, which must not be older than their sources. */
function requireFreshBuild(root: string): void {
  const builtAt = statSync(join(root, "dist/index.js"), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const sources = readdirSync(join(root, "src"), { recursive: true, encoding: "utf8" });
  const newer = sources.find((path) => statSync(join(root, "src", path)).mtimeMs > builtAt);
  if (newer) throw new Error(`src/${newer} has changed since the last build. Run npm run build.`);
}

export default async function setup(project: TestProject) {
  requireFreshBuild(project.config.root);
  const prefix = `rowgate_${randomBytes(4).toString("hex")}_`;
  const folder = await makeTemporaryFolder();
  if (!process.env.TEST_UNBUNDLED)
    project.provide("bundledCommand", await bundleCommand(join(folder, "package")));
  const server = await useServer(prefix);
  project.provide("postgresUrl", server.url);
  project.provide("namePrefix", prefix);
  project.provide("temporaryFolder", folder);
  return async () => {
    await rm(folder, { recursive: true, force: true });
    await server.remove();
  };
}
