import type { Caller } from "../../backend/caller.js";
import type { ModelView, Operation } from "../../access/role-view.js";
import type { WriteWatch } from "../../changes/write-observer.js";
import { inTransaction, type Writer } from "../../edits/writer.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import type { Provider } from "../../providers/provider.js";
import type { ImportMode } from "../options.js";

const needs: Readonly<Record<ImportMode, readonly Exclude<Operation, "read">[]>> = {
  append: ["create"],
  upsert: ["create", "update"],
  replace: ["create", "update", "delete"],
};

/** Refuses a load that could not be done whatever its rows. */
export function checkMayLoad({ backend }: Caller, view: ModelView, mode: ImportMode): void {
  const { model } = view;
  if (backend.config.readOnly) throw new RowgateError("FORBIDDEN", "This server is read-only.");
  if (view.create && mode !== "append" && model.key.length === 0) {
    throw new RowgateError(
      "BAD_INPUT",
      `${model.name} has no key to find its rows by. Use --mode append, or configure a key.`,
    );
  }
  const denied = needs[mode].find((operation) => !view[operation]);
  if (!denied) return;
  const cause = model.allows[denied]
    ? `You may not ${denied} rows of ${model.name}`
    : `${model.name} does not allow ${denied}s`;
  throw new RowgateError("FORBIDDEN", `${cause}, which ${mode} needs.`);
}

/** Lets a caller who may do everything give values to identities that are generated always, so that rows keep their keys. */
export function withIdentities(caller: Caller): Caller {
  if (!caller.view.unrestricted) return caller;
  const models = new Map(caller.view.models);
  for (const [name, view] of models) {
    const identities = [...view.model.columns].filter(([, { info }]) => info.alwaysIdentity);
    if (!view.create || identities.length === 0) continue;
    models.set(name, {
      ...view,
      create: { ...view.create, columns: new Map([...view.create.columns, ...identities]) },
    });
  }
  return { ...caller, view: { ...caller.view, models } };
}

/** One transaction of any number of rows. Subscribers learn that models changed, and not of each row. */
export function inLoad<Result>(
  caller: Caller,
  provider: Provider,
  dryRun: boolean,
  work: (writer: Writer) => Promise<Result>,
): Promise<Result> {
  return inTransaction(caller, provider, { dryRun, unbounded: true }, (writer) =>
    work({ ...writer, watch: writer.watch && resetsOnly(writer.watch) }),
  );
}

function resetsOnly(watch: WriteWatch): WriteWatch {
  return {
    before: () => Promise.resolve(),
    after(model) {
      watch.reset(model);
    },
    reset: watch.reset.bind(watch),
    ran: watch.ran.bind(watch),
    beforeCommit: watch.beforeCommit.bind(watch),
    committed: watch.committed.bind(watch),
  };
}
