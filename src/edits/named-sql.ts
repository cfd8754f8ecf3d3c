import type { Caller } from "../backend/caller.js";
import type { NamedStatement, ParameterizedSql } from "../catalog/model.js";
import type { HookContext } from "../config/config.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { withIntent } from "../providers/statement.js";
import type { Sql } from "../sql/sql.js";
import { bindUserSql } from "../sql/user-sql.js";
import { plainValue } from "../values/codecs.js";
import type { Input } from "./edit.js";
import { hookQuery, validateSet } from "./hooks.js";
import { refuseIfAny, type EditProblem } from "./refusal.js";
import { inTransaction } from "./writer.js";

/** Checks a named query's parameters, and gives it as a subquery with them bound. */
export async function bindNamedQuery(
  caller: Caller,
  query: ParameterizedSql,
  params: Input | null | undefined,
): Promise<Sql> {
  const context = { operation: "read", dryRun: false, query: readOnlyQuery(caller) } as const;
  return caller.backend.provider.dialect.subquery(await bindParams(caller, query, params ?? {}, context));
}

/** Runs a named statement in a transaction of its own, and gives the number of rows that it changed. */
export function runNamedStatement(
  caller: Caller,
  statement: NamedStatement,
  params: Input | null | undefined,
  dryRun: boolean,
): Promise<number> {
  return inTransaction(caller, caller.backend.provider, { dryRun, opaque: true }, async (writer) => {
    const context = { operation: "execute", dryRun, query: hookQuery(writer) } as const;
    const bound = await bindParams(caller, statement, params ?? {}, context);
    writer.watch?.reset();
    writer.watch?.ran(bound.text);
    return writer.transaction.run(withIntent(bound, { label: statement.name, writes: "unknown" }));
  });
}

export function readOnlyQuery({ backend, lifetime, identity, maxBytes }: Caller): HookContext["query"] {
  return async (text, params = []) => {
    const statement = bindUserSql(text, params);
    const options = { lifetime, identity, maxBytes, snapshot: true };
    return backend.provider.read(options, (session) => session.records(statement));
  };
}

async function bindParams(
  caller: Caller,
  named: ParameterizedSql,
  params: Input,
  context: Pick<HookContext, "operation" | "dryRun" | "query">,
): Promise<Sql> {
  const { dialect } = caller.backend.provider;
  const problems: EditProblem[] = [];
  const values: Record<string, unknown> = {};
  const bound = new Map<string, Sql>();
  for (const holder of named.params.holders) {
    try {
      const value = holder.check(params[holder.id] ?? null);
      values[holder.id] = plainValue(value);
      bound.set(holder.id, dialect.parameter(holder.type, value));
    } catch (error) {
      if (!(error instanceof RowgateError)) throw error;
      const code = error.code === "REQUIRED" ? "REQUIRED" : "INVALID";
      problems.push({ code, message: error.message, fields: [holder.id] });
    }
  }
  refuseIfAny(problems);
  const changed = Object.keys(params);
  await validateSet(caller, named.validateSet, {
    ...context,
    values,
    previous: null,
    changed,
    claims: caller.claims,
  });
  return named.sql.render(({ name, type }) => bound.get(name) ?? dialect.parameter(type, null));
}
