import { serialize } from "node:v8";
import type { HookValues } from "../../config/config.js";

/** What an object holds, which can change while it stays the same object. */
function contentsOf(value: object): string | symbol {
  try {
    return serialize(value).toString("latin1");
  } catch {
    return Symbol("unlike any other");
  }
}

/** Gives a number that changes when any value does. Comparing them all costs far less than copying the rows anew. */
export function arrayVersion(rows: readonly object[], names: readonly string[]): () => number {
  const seen: unknown[] = [];
  let version = 0;
  return () => {
    let [place, differences] = [0, 0];
    const see = (value: unknown): void => {
      if (place >= seen.length || !Object.is(seen[place], value)) differences++;
      seen[place++] = value;
    };
    for (const row of rows as readonly (HookValues | null | undefined)[]) {
      for (const name of names) {
        const value: unknown = row?.[name];
        see(value);
        if (typeof value === "object" && value !== null) see(contentsOf(value));
      }
    }
    if (differences > 0 || place !== seen.length) version++;
    seen.length = place;
    return version;
  };
}
