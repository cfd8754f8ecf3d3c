// examples/typed-client needs the demo, and runs among the demo's tests.
import { expect, test } from "vitest";
import { jiti, runNode } from "../support/run-node.js";

const linesOf = async (name: string) =>
  (await runNode([jiti, `examples/${name}/main.ts`])).trimEnd().split("\n");

test("the embedded example applies its hook and its role", async () => {
  expect(await linesOf("embedded")).toEqual([
    "ann files 12.10: saved",
    "ann files 0.20: saved",
    "ann files 900: Ask for approval",
    "bob files 40: saved",
    "ann sees 2 expenses, which add up to 12.30",
  ]);
});

test("the example of live changes follows an array", async () => {
  expect(await linesOf("live-changes")).toEqual([
    "INSERTED Ink it",
    "UPDATED Ink the block",
    "LEFT",
    "Done: Cut the block",
  ]);
});
