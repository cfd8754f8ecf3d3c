import type { ChangeKind } from "./subscription-plan.js";
import type { MatchSet } from "./match-set.js";
import type { RowChange } from "./row-change.js";

/** What the database said of a row some time after its change. A deleted row is hidden. */
export type RowStatus = "matches" | "readable" | "hidden";

const plainKinds = { insert: "INSERTED", update: "UPDATED", delete: "DELETED" } as const;

/** Whether the answer for a change does not hang on the row's status. */
export function needsNoStatus(matchSet: MatchSet, change: RowChange): boolean {
  if (matchSet.matchesAll || change.kind === "delete") return true;
  const { dependencies } = matchSet;
  const isSelfContained = !matchSet.hasPolicy && dependencies.related.size === 0;
  return isSelfContained && matchSet.contained(change) === false && !dependencies.own.areTouchedBy(change);
}

/**
 * What a match set's subscribers are told of one change, if anything, and what the match set makes of it.
 * `later` are the same row's changes that `now` may reflect already.
 */
export function classifyChange(
  matchSet: MatchSet,
  change: RowChange,
  later: readonly RowChange[],
  now: RowStatus,
): ChangeKind | undefined {
  if (matchSet.matchesAll) return plainKinds[change.kind];
  const held = matchSet.contained(change);
  if (change.kind === "delete") {
    matchSet.delete(change.id);
    if (matchSet.maybeMatched.delete(change.id)) return "RESET";
    if (held === false) return undefined;
    return held || !matchSet.isRestricted ? "DELETED" : "RESET";
  }
  const isSeen = now !== "hidden" && !later.some(({ kind }) => kind === "insert");
  if (isSeen && now === "matches") {
    matchSet.maybeMatched.delete(change.id);
    matchSet.add(change.id);
    return plainKinds[change.kind];
  }
  const moves = (one: RowChange): boolean => matchSet.dependencies.own.areTouchedBy(one);
  const movesRule = (one: RowChange): boolean => matchSet.ruleDependencies.own.areTouchedBy(one);
  // A row that was seen had not been deleted yet.
  const isOvertaken = later.some((one) => moves(one) && !(isSeen && one.kind === "delete"));
  if (held) {
    // The change that overtook this one will say whether the row is gone.
    if (isOvertaken) return moves(change) ? undefined : "UPDATED";
    matchSet.delete(change.id);
    return "LEFT";
  }
  if (!moves(change)) return undefined;
  const wasHidden = now === "hidden" && !later.some(movesRule);
  if (isOvertaken && !wasHidden) {
    // Nobody asked while the row was as this change left it, and a client may have fetched it then.
    matchSet.maybeMatched.add(change.id);
    return undefined;
  }
  if (matchSet.maybeMatched.delete(change.id)) return "RESET";
  if (held === false) return undefined;
  if (now === "readable") return "LEFT";
  return movesRule(change) ? "RESET" : undefined;
}
