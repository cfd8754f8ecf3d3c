import type { Caller } from "../../backend/caller.js";
import { findModel } from "../../catalog/find-model.js";
import type { Column, Model } from "../../catalog/model.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { FileError } from "../../formats/rows/file-error.js";
import { foldName } from "../find-column.js";
import { checkMayLoad } from "../load/in-load.js";
import { matchColumns, missingKeyPart } from "../load/match-columns.js";
import type { LoadOptions } from "../options.js";
import { visibleModel } from "../visible-model.js";

/** A table to read, and the one that it fills. */
export interface Pair {
  readonly source: Model;
  readonly columns: readonly { readonly from: Column; readonly to: Column }[];
}

/** The pairs by their targets. With no names, each table that both databases have. */
export function pairTables(
  from: Caller,
  to: Caller,
  names: readonly string[],
  options: LoadOptions,
  notices: string[],
): Map<Model, Pair> {
  const [sources, targets] = [[...from.backend.catalog.models.values()], tablesOf(to)];
  const pairs = new Map<Model, Pair>();
  for (const source of new Set(
    names.length > 0 ? names.map((name) => findModel(sources, name)) : tablesOf(from),
  )) {
    const target = counterpart(source, targets);
    const taken = target && pairs.get(target)?.source;
    if (taken)
      throw new RowgateError(
        "BAD_INPUT",
        `Both ${taken.name} and ${source.name} would fill ${target.name}. Name the models to copy.`,
      );
    if (target) pairs.set(target, pairColumns(source, to, target, options, notices));
    else if (names.length === 0)
      notices.push(`${source.name} was passed over, as the target has no such table.`);
    else
      throw new RowgateError(
        "NOT_FOUND",
        `The target has no table for ${source.name}. Create it first: copy only moves rows.`,
      );
  }
  if (pairs.size > 0) return pairs;
  throw new RowgateError(
    "NOT_FOUND",
    "The two databases have no table in common. Create the tables first: copy only moves rows.",
  );
}

function tablesOf({ backend }: Caller): Model[] {
  return [...backend.catalog.models.values()].filter(
    ({ kind, table }) => kind === "table" && !table.insertOnly,
  );
}

/** The table of the same name in any case or spacing, or else of the same type name. */
function counterpart({ name, table }: Model, targets: readonly Model[]): Model | undefined {
  const tests: ((target: Model) => boolean)[] = [
    (target) => target.table.name === table.name && target.table.schema === table.schema,
    (target) => target.table.name === table.name,
    (target) => foldName(target.table.name) === foldName(table.name),
    (target) => target.name === name,
  ];
  return tests.map((test) => targets.filter(test)).find((found) => found.length === 1)?.[0];
}

function pairColumns(
  source: Model,
  to: Caller,
  target: Model,
  options: LoadOptions,
  notices: string[],
): Pair {
  const { mode = "append", ignoreUnknown } = options;
  const view = visibleModel(to, target.name);
  checkMayLoad(to, view, mode);
  const own = [...source.columns.values()];
  const incoming = own.map(({ name, info }) => ({ name: info.name, wanted: [info.name, name] }));
  try {
    const matching = matchColumns(view, incoming, {
      ignoreUnknown,
      advice: "To leave it out, give --ignore-unknown.",
    });
    notices.push(...matching.notices);
    const columns = own.flatMap((from, position) => {
      const column = matching.columns[position];
      return column ? [{ from, to: column }] : [];
    });
    const missing =
      mode === "append"
        ? undefined
        : missingKeyPart(
            view,
            target.key,
            columns.map((pair) => pair.to),
          );
    if (!missing && columns.length > 0) return { source, columns };
    const lack = missing ? `${missing.name}, by which ${mode} finds rows` : `any field of ${target.name}`;
    throw new RowgateError("BAD_INPUT", `${source.name} has no column for ${lack}.`);
  } catch (error) {
    throw error instanceof FileError
      ? new RowgateError(error.code, `${source.name} cannot be copied.\n${error.message}`)
      : error;
  }
}
