import type { ChangeKind } from "./interest.js";
import type { Roster } from "./roster.js";
import type { RowChange } from "./row-change.js";

/** What the database said of a row some time after its change. A deleted row is hidden. */
export type Standing = "matches" | "readable" | "hidden";

const plainKinds = { insert: "INSERTED", update: "UPDATED", delete: "DELETED" } as const;

/** Whether the answer for a change does not hang on the row's standing. */
export function needsNoStanding(roster: Roster, change: RowChange): boolean {
  if (roster.isOpen || change.kind === "delete") return true;
  const { inputs } = roster;
  const isSelfContained = !roster.hasPolicy && inputs.related.size === 0;
  return isSelfContained && roster.held(change) === false && !inputs.own.areTouchedBy(change);
}

/**
 * What a roster's subscribers are told of one change, if anything, and what the roster makes of it.
 * `later` are the same row's changes that `now` may reflect already.
 */
export function judge(
  roster: Roster,
  change: RowChange,
  later: readonly RowChange[],
  now: Standing,
): ChangeKind | undefined {
  if (roster.isOpen) return plainKinds[change.kind];
  const held = roster.held(change);
  if (change.kind === "delete") {
    roster.delete(change.id);
    if (roster.glimpsed.delete(change.id)) return "RESET";
    if (held === false) return undefined;
    return held || !roster.isRuled ? "DELETED" : "RESET";
  }
  const isSeen = now !== "hidden" && !later.some(({ kind }) => kind === "insert");
  if (isSeen && now === "matches") {
    roster.glimpsed.delete(change.id);
    roster.add(change.id);
    return plainKinds[change.kind];
  }
  const moves = (one: RowChange): boolean => roster.inputs.own.areTouchedBy(one);
  const movesRule = (one: RowChange): boolean => roster.ruleInputs.own.areTouchedBy(one);
  // A row that was seen had not been deleted yet.
  const isOvertaken = later.some((one) => moves(one) && !(isSeen && one.kind === "delete"));
  if (held) {
    // The change that overtook this one will say whether the row is gone.
    if (isOvertaken) return moves(change) ? undefined : "UPDATED";
    roster.delete(change.id);
    return "LEFT";
  }
  if (!moves(change)) return undefined;
  const wasHidden = now === "hidden" && !later.some(movesRule);
  if (isOvertaken && !wasHidden) {
    // Nobody asked while the row was as this change left it, and a client may have fetched it then.
    roster.glimpsed.add(change.id);
    return undefined;
  }
  if (roster.glimpsed.delete(change.id)) return "RESET";
  if (held === false) return undefined;
  if (now === "readable") return "LEFT";
  return movesRule(change) ? "RESET" : undefined;
}
