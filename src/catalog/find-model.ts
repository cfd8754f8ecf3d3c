import { RowgateError } from "../errors/rowgate-error.js";
import { suggest } from "../errors/suggest.js";
import type { Model } from "./model.js";

function tableNames({ table: { schema, name } }: Model): string[] {
  return schema === undefined ? [name] : [name, `${schema}.${name}`];
}

/** Finds a model by its type name, or else by its table's name, with or without the schema. */
export function findModel(models: Iterable<Model>, name: string): Model {
  const all = [...models];
  const byType = all.find((model) => model.name === name);
  const matches = byType ? [byType] : all.filter((model) => tableNames(model).includes(name));
  const [match] = matches;
  if (match && matches.length === 1) return match;
  const shown = JSON.stringify(name.slice(0, 200));
  if (match) {
    const choices = matches.map((model) => model.name).join(" or ");
    throw new RowgateError("BAD_INPUT", `Several tables are named ${shown}. Give the type name: ${choices}.`);
  }
  const known = all.flatMap((model) => [model.name, ...tableNames(model)]);
  throw new RowgateError("BAD_INPUT", `No model or table is named ${shown}.${suggest(name, known)}`);
}
