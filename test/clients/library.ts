import { symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { folderWith } from "../support/command.js";
import type { Engine } from "../support/engines.js";
import { serveForTest } from "../support/gateway.js";

// Authors and books share values of `id`, which a client's cache must not take for one object.
const script = `
  create table author (id integer primary key, name text not null);
  create table book (
    id integer primary key, author_id integer not null references author,
    title text not null, price numeric(6, 2), sold bigint
  );
  insert into author values (1, 'Ash'), (2, 'Birch');
  insert into book values
    (1, 1, 'Tides', 12.50, 9007199254740993), (2, 1, 'Moss', 8, 40), (3, 2, 'Flint', 12.50, 7),
    (4, 1, 'Reeds', null, null), (5, 1, 'Chalk', 12.50, 0), (6, 2, 'Gorse', 30, 2), (7, 1, 'Sleet', 8, 11);
`;

/** Serves the sample until the test ends. */
export async function serveLibrary(engine: Engine) {
  const site = await serveForTest(engine, script);
  const titles = async (clauses: string) =>
    (await site.database.query(`select title from book ${clauses}`)).map(({ title }) => title);
  return { ...site, titles };
}

/** A frontend's folder, which can import this checkout's packages. */
export function projectWith(files: Readonly<Record<string, string>>): string {
  const folder = folderWith({ "package.json": '{ "type": "module" }', ...files });
  symlinkSync(resolve("node_modules"), join(folder, "node_modules"), "junction");
  return folder;
}
