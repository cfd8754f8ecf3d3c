import { InvalidArgumentError, Option } from "commander";

export function listFlag(flag, description, choices) {
  return new Option(`${flag} <names>`, `${description}, with commas between`)
    .default(choices, choices.join(","))
    .argParser((text) => {
      const names = text.split(",");
      if (names.every((name) => choices.includes(name)))
        return choices.filter((name) => names.includes(name));
      throw new InvalidArgumentError(`Choose from ${choices.join(", ")}.`);
    });
}

export function numberFlag(flag, description, { usual, least, most, whole = false }) {
  return new Option(`${flag} <number>`, description).default(usual).argParser((text) => {
    const value = Number(text);
    if (value >= least && value <= most && (!whole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Give a ${whole ? "whole " : ""}number from ${least} to ${most}.`);
  });
}
