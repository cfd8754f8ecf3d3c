import type { MatchSet } from "./match-set.js";
import type { RowChange } from "./row-change.js";
import type { ChangeKind } from "./subscription-plan.js";

/** A row as it was read some time after its change: it matches the filter, may only be read, or is hidden or gone. */
export type RowStatus = "matches" | "readable" | "hidden";

const plainKinds = { insert: "INSERTED", update: "UPDATED", delete: "DELETED" } as const;

/** Whether a change can be classified without reading its row. */
export function needsNoStatus(matchSet: MatchSet, change: RowChange): boolean {
  if (matchSet.matchesAll || change.kind === "delete") return true;
  const { dependencies } = matchSet;
  const isSelfContained = !matchSet.hasPolicy && dependencies.related.size === 0;
  return isSelfContained && matchSet.contained(change) === false && !dependencies.own.areTouchedBy(change);
}

/**
 * Decides which event, if any, a match set's subscribers get for one change, and updates the set.
 * `now` was read after the change, so it may already reflect the same row's `later` changes.
 */
export function classifyChange(
  matchSet: MatchSet,
  change: RowChange,
  later: readonly RowChange[],
  now: RowStatus,
): ChangeKind | undefined {
  if (matchSet.matchesAll) return plainKinds[change.kind];
  const didMatch = matchSet.contained(change);
  if (change.kind === "delete") {
    matchSet.delete(change.id);
    if (matchSet.maybeMatched.delete(change.id)) return "RESET";
    if (didMatch === false) return undefined;
    return didMatch || !matchSet.isRestricted ? "DELETED" : "RESET";
  }
  const isVisible = now !== "hidden" && !later.some(({ kind }) => kind === "insert");
  if (isVisible && now === "matches") {
    matchSet.maybeMatched.delete(change.id);
    matchSet.add(change.id);
    return plainKinds[change.kind];
  }
  const affectsMatch = (one: RowChange): boolean => matchSet.dependencies.own.areTouchedBy(one);
  const affectsRule = (one: RowChange): boolean => matchSet.ruleDependencies.own.areTouchedBy(one);
  // If the row was visible, a later delete had not happened yet when it was read.
  const isSuperseded = later.some((one) => affectsMatch(one) && !(isVisible && one.kind === "delete"));
  if (didMatch) {
    // The later change will tell whether the row has left the set.
    if (isSuperseded) return affectsMatch(change) ? undefined : "UPDATED";
    matchSet.delete(change.id);
    return "LEFT";
  }
  if (!affectsMatch(change)) return undefined;
  const wasHidden = now === "hidden" && !later.some(affectsRule);
  if (isSuperseded && !wasHidden) {
    // The row may have matched between the two changes, and a client may have fetched it then.
    matchSet.maybeMatched.add(change.id);
    return undefined;
  }
  if (matchSet.maybeMatched.delete(change.id)) return "RESET";
  if (didMatch === false) return undefined;
  if (now === "readable") return "LEFT";
  return affectsRule(change) ? "RESET" : undefined;
}
