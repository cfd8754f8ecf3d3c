import type { Announced, ChangeKind, Interest } from "./interest.js";
import type { RowChange } from "./row-change.js";
import { fetchById } from "./standings.js";
import type { Subscriber } from "./subscriber.js";

export interface Verdict {
  readonly kind: ChangeKind;
  readonly change: RowChange;
}

/** Subscribers of one audience, and what they are to be told, in order. */
export interface Delivery {
  readonly subscribers: Iterable<Subscriber>;
  readonly verdicts: readonly Verdict[];
}

const carriesRow = ({ kind }: Verdict): boolean => kind === "INSERTED" || kind === "UPDATED";

/** Fetches each row once for each distinct selection, and gives all who share one the same event. */
export async function deliver(deliveries: readonly Delivery[]): Promise<void> {
  const groups = new Map<string, { interest: Interest; told: Map<Subscriber, readonly Verdict[]> }>();
  for (const { subscribers, verdicts } of deliveries) {
    for (const subscriber of verdicts.length > 0 ? subscribers : []) {
      const { interest } = subscriber;
      const group = groups.get(interest.selectionKey) ?? { interest, told: new Map() };
      groups.set(interest.selectionKey, group);
      group.told.set(subscriber, verdicts);
    }
  }
  await Promise.all([...groups.values()].map(({ interest, told }) => deliverSelection(interest, told)));
}

async function deliverSelection(
  interest: Interest,
  told: Map<Subscriber, readonly Verdict[]>,
): Promise<void> {
  const { caller, model, selections } = interest;
  const wanted = [...new Set(told.values())].flat().filter(carriesRow);
  const locators = new Map(wanted.map(({ change }) => [change.id, change.locator]));
  let fetched: Awaited<ReturnType<typeof fetchById>>[] = [];
  try {
    if (locators.size > 0)
      fetched = await Promise.all(selections.map((one) => fetchById(interest, one, locators)));
  } catch (error) {
    caller.backend.logger.warn(
      { err: error },
      `Changed rows of ${model.name} could not be fetched for subscribers`,
    );
    for (const subscriber of told.keys()) subscriber.reset();
    return;
  }
  const showsKey = caller.view.models.get(model.name)?.showsKey;
  const events = new Map<RowChange, Partial<Record<ChangeKind, Announced>>>();
  for (const [subscriber, verdicts] of told) {
    // A reload has moved it to another audience, and owes it a RESET.
    if (subscriber.interest.model !== model) continue;
    for (const verdict of verdicts) {
      const { kind, change } = verdict;
      const made = events.get(change) ?? {};
      events.set(change, made);
      made[kind] ??= interest.present(
        kind,
        showsKey ? change.id : null,
        carriesRow(verdict) ? fetched.map((rows) => rows.get(change.id) ?? null) : [],
      );
      subscriber.push(made[kind]);
    }
  }
}
