export { foldName } from "../../sql/lexer.js";

/** Whether a scratch table cannot have this name. */
export function isReservedName(name: string): boolean {
  return /^(?:sqlite_|rowgate )|\0/i.test(name);
}
