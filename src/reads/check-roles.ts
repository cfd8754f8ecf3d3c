import type { Backend } from "../backend/backend.js";
import { isClaimReference } from "../access/claims.js";
import { grantName, operations, type Operation } from "../access/role-view.js";
import type { Model } from "../catalog/model.js";
import type { Grants, Rule } from "../config/config.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { suggest } from "../errors/suggest.js";
import { compileRule } from "./conditions.js";

/** Stops the start if a role names what does not exist, as a mistyped rule would guard nothing. */
export function checkRoles(backend: Backend, extendFields: readonly string[]): void {
  const { catalog, config } = backend;
  const models = new Map([...catalog.models.values()].map((model) => [grantName(model), model]));
  const others = [...Object.keys(config.statements ?? {}), ...extendFields];
  for (const [role, granted] of Object.entries(config.roles ?? {})) {
    for (const [name, grants] of granted === "*" ? [] : Object.entries(granted)) {
      const path = `roles.${role}.${name}`;
      const model = models.get(name);
      if (!model && !others.includes(name)) {
        throw badRole(path, `Nothing has this name.${suggest(name, [...models.keys(), ...others])}`);
      }
      const table = catalog.models.get(name);
      if (table && !table.query && (Object.hasOwn(config.queries ?? {}, name) || others.includes(name))) {
        throw badRole(
          path,
          "This names both a model and a query, statement or field of your own. Rename yours.",
        );
      }
      if (grants !== "*") checkGrants(backend, path, model, grants);
    }
  }
}

function checkGrants(backend: Backend, path: string, model: Model | undefined, grants: Grants): void {
  for (const operation of operations) {
    const rule = grants[operation];
    if (typeof rule !== "object") continue;
    if (!model) throw badRole(`${path}.${operation}`, "Only a model takes a rule. Use true.");
    try {
      checkRule(backend, model, operation, rule);
    } catch (error) {
      throw error instanceof RowgateError ? badRole(`${path}.${operation}`, error.message) : error;
    }
  }
}

function checkRule(backend: Backend, model: Model, operation: Operation, rule: Rule): void {
  const refuse = (message: string): RowgateError => new RowgateError("BAD_CONFIGURATION", message);
  for (const name of [...(rule.columns ?? []), ...Object.keys(rule.preset ?? {})]) {
    if (!model.columns.has(name)) {
      throw refuse(`${model.name} has no field "${name}".${suggest(name, model.columns.keys())}`);
    }
  }
  if (operation === "read" && rule.columns?.length === 0) throw refuse("Name at least one column to read.");
  for (const [name, value] of Object.entries(rule.preset ?? {})) {
    if (!isClaimReference(value)) model.columns.get(name)?.holder.check(value);
  }
  if (rule.where) compileRule(backend, model, rule.where, undefined);
}

function badRole(path: string, problem: string): RowgateError {
  return new RowgateError("BAD_CONFIGURATION", `In the configuration at ${path}: ${problem}`);
}
