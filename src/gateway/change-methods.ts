import type { Backend } from "../backend/backend.js";
import { trustedCaller } from "../backend/caller.js";
import { findModel } from "../catalog/find-model.js";
import type { Hub } from "../changes/hub.js";
import type { ChangeKind, SubscriptionPlan } from "../changes/subscription-plan.js";
import type { HookValue } from "../config/config.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { Lifetime } from "../providers/lifetime.js";
import { dialectOf } from "../reads/conditions.js";
import { RowSelection } from "../reads/row-selection.js";
import { Selection } from "../reads/selection.js";
import { plainValue } from "../values/codecs.js";

export interface ChangeEvent<Row = HookValue> {
  readonly kind: ChangeKind;
  readonly nodeId: string | null;
  /** For INSERTED and UPDATED: every field but the blobs, as it is now. Null if the row has gone since. */
  readonly row: Row | null;
}

/** Read it with `for await`. Leaving the loop closes it. */
export interface ChangeStream<Row = HookValue> extends AsyncIterableIterator<ChangeEvent<Row>> {
  /** Holds events back until `thaw`. Calls may nest. */
  freeze(): void;
  /** If anything changed since `freeze`, gives one RESET for it all. Wait for it before the next change. */
  thaw(): Promise<void>;
  close(): void;
}

export interface ChangeMethods {
  /**
   * A model's committed changes, from the moment that the promise settles. `where` is a filter as the
   * API takes it. No role's rules apply.
   */
  changes<Row = HookValue>(model: string, options?: { readonly where?: object }): Promise<ChangeStream<Row>>;
}

export function changeMethods(hub: Hub): ChangeMethods {
  return {
    async changes(model, { where } = {}) {
      const subscriber = await hub.subscribe((backend) => wholeRows(backend, model, where));
      const stream: ChangeStream<never> = {
        next: () => subscriber.next(),
        return: () => subscriber.return(),
        [Symbol.asyncIterator]: () => stream,
        freeze() {
          subscriber.freeze();
        },
        async thaw() {
          await hub.settle();
          subscriber.thaw();
        },
        close() {
          subscriber.end();
        },
      };
      return stream;
    },
  };
}

function wholeRows(backend: Backend, name: string, where: unknown): SubscriptionPlan<ChangeEvent<never>> {
  const model = findModel(backend.catalog.models.values(), name);
  if (model.query)
    throw new RowgateError("BAD_INPUT", `${model.name} is a named query. Follow its tables instead.`);
  const caller = trustedCaller(backend, new Lifetime());
  const selection = new Selection(model, dialectOf(caller, model), caller.view);
  const record = new RowSelection(selection).record(
    [...model.columns.values()].filter(({ type }) => type.kind !== "Blob"),
  );
  return {
    caller,
    model,
    where,
    selectionKey: "whole rows",
    selections: [selection],
    variables: {},
    present(kind, nodeId, [cells]) {
      const fields =
        cells && Object.entries(record(cells)).map(([field, value]) => [field, plainValue(value)]);
      // Streams share their events.
      return Object.freeze({
        kind,
        nodeId,
        row: (fields ? Object.freeze(Object.fromEntries(fields)) : null) as never,
      });
    },
  };
}
