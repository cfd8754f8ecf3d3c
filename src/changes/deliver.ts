import type { RowChange } from "./row-change.js";
import { fetchById } from "./row-status.js";
import type { Subscriber } from "./subscriber.js";
import type { BaseEvent, ChangeKind, SubscriptionPlan } from "./subscription-plan.js";

export interface PendingEvent {
  readonly kind: ChangeKind;
  readonly change: RowChange;
}

/** Some subscribers of one group, and the events that they are to get, in order. */
export interface Delivery {
  readonly subscribers: Iterable<Subscriber>;
  readonly pending: readonly PendingEvent[];
}

const carriesRow = ({ kind }: PendingEvent): boolean => kind === "INSERTED" || kind === "UPDATED";

/** Fetches each row once for each distinct selection, and gives all who share one the same event. */
export async function deliver(deliveries: readonly Delivery[]): Promise<void> {
  const groups = new Map<
    string,
    { plan: SubscriptionPlan; recipients: Map<Subscriber, readonly PendingEvent[]> }
  >();
  for (const { subscribers, pending } of deliveries) {
    for (const subscriber of pending.length > 0 ? subscribers : []) {
      const { plan } = subscriber;
      const group = groups.get(plan.selectionKey) ?? { plan, recipients: new Map() };
      groups.set(plan.selectionKey, group);
      group.recipients.set(subscriber, pending);
    }
  }
  await Promise.all([...groups.values()].map(({ plan, recipients }) => deliverSelection(plan, recipients)));
}

async function deliverSelection(
  plan: SubscriptionPlan,
  recipients: Map<Subscriber, readonly PendingEvent[]>,
): Promise<void> {
  const { caller, model, selections } = plan;
  const wanted = [...new Set(recipients.values())].flat().filter(carriesRow);
  const locators = new Map(wanted.map(({ change }) => [change.id, change.locator]));
  let fetched: Awaited<ReturnType<typeof fetchById>>[] = [];
  try {
    if (locators.size > 0)
      fetched = await Promise.all(selections.map((one) => fetchById(plan, one, locators)));
  } catch (error) {
    caller.backend.logger.warn(
      { err: error },
      `Changed rows of ${model.name} could not be fetched for subscribers`,
    );
    for (const subscriber of recipients.keys()) subscriber.reset();
    return;
  }
  const showsKey = caller.view.models.get(model.name)?.showsKey;
  const events = new Map<RowChange, Partial<Record<ChangeKind, BaseEvent>>>();
  for (const [subscriber, pending] of recipients) {
    // A schema change has moved it to another group, and will send it a RESET.
    if (subscriber.plan.model !== model) continue;
    for (const event of pending) {
      const { kind, change } = event;
      const made = events.get(change) ?? {};
      events.set(change, made);
      made[kind] ??= plan.present(
        kind,
        showsKey ? change.id : null,
        carriesRow(event) ? fetched.map((rows) => rows.get(change.id) ?? null) : [],
      );
      subscriber.push(made[kind]);
    }
  }
}
