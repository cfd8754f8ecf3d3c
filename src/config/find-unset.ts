export interface Problem {
  readonly path: readonly (string | number)[];
  readonly message: string;
}

/** The settings that restrict access. Leaving out one of them, or part of one, opens access up. */
const guards = [["auth"], ["roles"], ["exclude"], ["trustedDocuments"], ["postgres", "rowSecurity"]] as const;

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

function* problemsIn(value: unknown, path: Problem["path"], above: readonly unknown[]): Generator<Problem> {
  if (value === undefined) {
    const message =
      "this is undefined, as an unset environment variable would be. Give it a value or leave it out.";
    yield { path, message };
  } else if (typeof value === "function" || typeof value === "symbol" || above.includes(value)) {
    yield { path, message: "expected plain data." };
  } else if (Array.isArray(value)) {
    for (const [index, item] of value.entries()) yield* problemsIn(item, [...path, index], [...above, value]);
  } else if (isObject(value)) {
    // A promise or a Map has no keys, and would pass for a rule without conditions.
    if (Symbol.toStringTag in value)
      yield { path, message: "expected plain data. A promise needs an await." };
    for (const [key, member] of Object.entries(value))
      yield* problemsIn(member, [...path, key], [...above, value]);
    const badClaim = typeof value.$claim !== "string" || value.$claim === "" || Object.keys(value).length > 1;
    if ("$claim" in value && badClaim)
      yield { path, message: 'expected { $claim: "name" } and no other key.' };
  }
}

/** Finds access settings that are written but hold nothing, which would otherwise count as left out. */
export function findUnset(config: unknown): Problem[] {
  return guards.flatMap((path) => {
    let value = config;
    for (const key of path) {
      if (!isObject(value) || !(key in value)) return [];
      value = value[key];
    }
    return [...problemsIn(value, path, [])];
  });
}
