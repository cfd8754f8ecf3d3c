/**
 * The properties that a plain object inherits. An input field with such a name would seem present when it was
 * left out.
 */
export const inheritedNames: readonly string[] = [
  "constructor",
  "hasOwnProperty",
  "isPrototypeOf",
  "propertyIsEnumerable",
  "toLocaleString",
  "toString",
  "valueOf",
];

export const graphqlNameRule =
  "use ASCII letters, digits and _, start with a letter or a single _, and avoid what every JavaScript object has, such as constructor";

/** Whether `name` is valid in GraphQL, stays so when more is added to it, and is safe as an object's key. */
export function isGraphqlName(name: string): boolean {
  return /^(?:[A-Za-z]|_[A-Za-z0-9])\w*$/.test(name) && !inheritedNames.includes(name);
}
