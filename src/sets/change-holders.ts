import { RowgateError } from "../errors/rowgate-error.js";
import { adopt, type Content, type HolderChange, isSameContent, stateOf } from "./holder-state.js";
import type { Holder } from "./holder.js";

type Wanted = Iterable<readonly [Holder, Content]>;

/** Gives holders new contents, and passes the values on to those bound to them. All change or none does. */
export function changeHolders(wanted: Wanted): void {
  prepareChange(wanted)();
}

/**
 * Asks every veto, and gives the function that makes the change; no listener runs before all of it is made.
 * `leaving` is about to end its binding, so it passes nothing back to its leader.
 */
export function prepareChange(wanted: Wanted, leaving?: Holder): () => void {
  const contents = new Map(wanted);
  // A map's iterator also visits what is added on the way, and each holder is added once, so cycles end.
  for (const [holder, { value }] of contents) {
    const { followers, binding } = stateOf(holder);
    for (const other of binding?.twoWay && holder !== leaving ? [...followers, binding.leader] : followers) {
      if (!contents.has(other)) contents.set(other, { value: adopt(other, value), isDefault: false });
    }
  }

  const changes: HolderChange[] = [];
  for (const [holder, content] of contents) {
    const { content: current, vetoes } = stateOf(holder);
    if (isSameContent(holder, current, content)) continue;
    const change = { holder, ...content, previous: current.value };
    for (const veto of [...vetoes]) {
      const reason = veto(change);
      if (typeof reason === "string") throw new RowgateError("REJECTED", reason);
    }
    changes.push(change);
  }

  return () => {
    const cleared = [...contents.keys()].filter((holder) => stateOf(holder).refusal);
    for (const [holder, content] of contents) Object.assign(stateOf(holder), { content, refusal: undefined });
    for (const change of changes) stateOf(change.holder).events.emit("change", change);
    for (const holder of cleared) stateOf(holder).events.emit("attribute", { holder, name: "error" });
  };
}
