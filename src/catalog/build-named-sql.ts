import type { Config, StatementConfig } from "../config/config.js";
import { configurationError } from "../config/configuration-error.js";
import { readNamedSql } from "../config/read-named-sql.js";
import { Holder } from "../sets/holder.js";
import { ValueSet } from "../sets/value-set.js";
import type { NamedStatement, ParameterizedSql } from "./model.js";
import { mutationSlot } from "./name-model.js";
import type { Claim } from "./naming/claim.js";
import { pascalCase, titleOf } from "./naming/join-words.js";
import type { NameScope } from "./naming/name-scope.js";
import { splitWords } from "./naming/split-words.js";
import { reservedMutationNames } from "./reserved-names.js";

export function buildParameterizedSql(
  kind: "query" | "statement",
  name: string,
  settings: StatementConfig,
  types: NameScope,
): ParameterizedSql {
  const sql = readNamedSql(settings.sql, [kind === "query" ? "queries" : "statements", name]);
  const claim: Claim = {
    kind: "params",
    owner: `params type of the ${kind} "${name}"`,
    keys: [`${name}:params`],
    wanted: `${pascalCase(splitWords(name))}Params`,
    suffix: "Input",
  };
  types.assign([claim]);
  const holders = sql.parameters.map(
    ({ name: id, type, nullable }) => new Holder({ id, type, nullable, title: titleOf(id) }),
  );
  return {
    sql,
    params: new ValueSet(holders, { id: name, title: titleOf(name), description: settings.description }),
    paramsTypeName: types.nameOf(claim),
    validateSet: [settings.validateSet ?? []].flat(),
  };
}

export function buildStatements(config: Config, types: NameScope): Map<string, NamedStatement> {
  const statements = new Map<string, NamedStatement>();
  for (const [name, settings] of Object.entries(config.statements ?? {})) {
    const holder = types.grants.get(mutationSlot(name));
    if (holder || reservedMutationNames.has(name)) {
      const cause = holder ? `a mutation of the ${holder.owner}` : "a built-in mutation";
      throw configurationError(["statements", name], `${name} is ${cause}. Choose another name.`);
    }
    const parameterized = buildParameterizedSql("statement", name, settings, types);
    // Statements are built even when read-only, so that `readOnly` does not change whether a configuration is
    // valid.
    if (!config.readOnly) statements.set(name, { ...parameterized, name, description: settings.description });
  }
  return statements;
}
