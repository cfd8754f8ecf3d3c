/** The item that occurs most often, passing over undefined ones. */
export function mostCommon<Item>(items: readonly (Item | undefined)[]): Item | undefined {
  const counts = new Map<Item, number>();
  for (const item of items) if (item !== undefined) counts.set(item, (counts.get(item) ?? 0) + 1);
  return [...counts].sort(([, left], [, right]) => right - left)[0]?.[0];
}
