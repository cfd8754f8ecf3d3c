import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { run } from "./run.js";
import { typeErrors } from "./type-errors.js";
import { withServer } from "./with-server.js";

/** A TypeScript user's files type-check against the package, and then work. */
export async function checkProject(folder) {
  cpSync(join(import.meta.dirname, "project"), folder, { recursive: true });
  for (const project of ["tsconfig.json", "tsconfig.browser.json"]) {
    assert.equal(typeErrors(join(folder, project)), "");
  }

  const loadSets = 'import { Holder } from "rowgate/sets"; console.log(Holder.name)';
  assert.equal(run(folder, process.execPath, "--input-type=module", "-e", loadSets), "Holder\n");

  new Database(join(folder, "notes.db"))
    .exec("create table note (id integer primary key, body text)")
    .close();
  await withServer(folder, ["serve"], async (_url, ask) => {
    const edits = await ask(`mutation {
      blank: createNote(input: { body: " " }) { errors { message } }
      good: createNote(input: { body: "Hello" }) { row { shout } }
    }`);
    assert.deepEqual(edits, {
      blank: { errors: [{ message: "Write something" }] },
      good: { row: { shout: "HELLO" } },
    });
    assert.deepEqual(await ask("{ colours { totalCount } squares { nodes { area } } }"), {
      colours: { totalCount: 1 },
      squares: { nodes: [{ area: 4 }] },
    });
  });
}
