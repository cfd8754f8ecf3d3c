import type { Model } from "./model.js";

/** Whether the database itself promises that a row's locator finds that row alone. */
export function canFindAgain({ key, tieBreakers, table }: Model): boolean {
  const isInKey = (name: string): boolean => key.some(({ info }) => info.name === name && !info.nullable);
  const unique = [table.primaryKey, ...table.uniqueKeys];
  return tieBreakers.length > key.length || unique.some((names) => names.length > 0 && names.every(isInKey));
}
