import type { Argument, Command, Option } from "commander";
import { expect, test } from "vitest";
import { createProgram } from "../../src/cli/create-program.js";

function valuesOf({ argChoices, defaultValue }: Argument | Option): string {
  return (
    (argChoices ? ` ${argChoices.join("|")}` : "") + (defaultValue === undefined ? "" : ` = ${defaultValue}`)
  );
}

function describeCommand(command: Command, parents: readonly string[] = []): string[] {
  const path = [...parents, command.name()];
  return [
    path.join(" "),
    ...command.registeredArguments.map((argument) => {
      const name = argument.name() + (argument.variadic ? "..." : "");
      return `  ${argument.required ? `<${name}>` : `[${name}]`}${valuesOf(argument)}`;
    }),
    ...command.options.map((option) => `  ${option.flags}${valuesOf(option)}`).sort(),
    "",
    ...command.commands.flatMap((child) => describeCommand(child, path)),
  ];
}

test("the commands, with their arguments and flags", async () => {
  await expect(describeCommand(createProgram()).join("\n")).toMatchFileSnapshot("snapshots/commands.txt");
});
