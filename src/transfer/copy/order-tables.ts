import type { Column, Model, Relation } from "../../catalog/model.js";

export interface Step {
  readonly model: Model;
  /** Foreign keys that lead to a later table. They are left NULL at first, and filled in at the end. */
  readonly postponed: readonly Column[];
  /** Whether one that cannot be NULL leads to a later table, so that its check must wait for the commit. */
  readonly mustDefer: boolean;
}

/** Puts parents before their children, and breaks a circle of tables where a foreign key may be NULL. */
export function orderTables(models: readonly Model[]): Step[] {
  const left = new Set(models);
  const steps: Step[] = [];
  const pending = (model: Model): Relation[] =>
    [...model.relations.values()].filter(
      ({ kind, foreignKey, target }) =>
        kind === "parent" && foreignKey && target !== model && left.has(target),
    );
  const isInCircle = (model: Model): boolean => {
    const reached = new Set(pending(model).map(({ target }) => target));
    for (const next of reached) for (const { target } of pending(next)) reached.add(target);
    return reached.has(model);
  };
  const canPostpone = (model: Model): boolean =>
    model.allows.update &&
    pending(model).every(({ columns }) =>
      columns.every((column) => column.nullable && !model.key.includes(column)),
    );

  for (;;) {
    const candidates = [...left];
    const ready = candidates.find((model) => pending(model).length === 0);
    const circle = ready ? [] : candidates.filter(isInCircle);
    const model = ready ?? circle.find(canPostpone) ?? circle[0];
    if (!model) return steps;
    const mustDefer = !ready && !canPostpone(model);
    steps.push({
      model,
      mustDefer,
      postponed: mustDefer ? [] : pending(model).flatMap(({ columns }) => columns),
    });
    left.delete(model);
  }
}
