import { readFile } from "node:fs/promises";
import { buildSchema, findBreakingChanges } from "graphql";
import { expect, test } from "vitest";
import { runCommand } from "../../test/support/command.js";
import { engines } from "../../test/support/engines.js";
import { samplePath } from "./samples.js";

const readDesign = (name: string) => readFile(samplePath(`../design/${name}`), "utf8");

test.each(engines)("the schema of example.sql keeps all of example.graphql on $name", async (engine) => {
  const database = await engine.createDatabase(await readDesign("example.sql"));
  const { stdout, stderr, status } = await runCommand(["schema", database.url]);
  expect(status, stderr).toBe(0);
  const promised = buildSchema(await readDesign("example.graphql"));
  expect(findBreakingChanges(promised, buildSchema(stdout))).toEqual([]);
});
