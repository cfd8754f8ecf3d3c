import type { Model } from "./model.js";

/** Whether the database itself promises that no two rows have the same values in the model's key. */
export function hasUniqueKey({ key, table }: Model): boolean {
  const isInKey = (name: string): boolean => key.some(({ info }) => info.name === name);
  const isCovered = (names: readonly string[]): boolean => names.length > 0 && names.every(isInKey);
  return !table.subtableAddress && (isCovered(table.primaryKey) || table.uniqueKeys.some(isCovered));
}

/** Whether it promises that a row's locator finds that row alone. NULL in a key is equal to nothing. */
export function canFindAgain(model: Model): boolean {
  const { key, tieBreakers } = model;
  if (tieBreakers.length > key.length) return true;
  return hasUniqueKey({ ...model, key: key.filter(({ info }) => !info.nullable) });
}
