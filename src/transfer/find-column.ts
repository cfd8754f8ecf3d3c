import type { Column } from "../catalog/model.js";
import { splitWords } from "../catalog/naming/split-words.js";

/** One spelling for a name in any case or spacing, with or without accents. */
export function foldName(name: string): string {
  return splitWords(name.toLowerCase()).join("");
}

/** Finds the columns that a name may mean. An exact name wins, so more than one means that it is ambiguous. */
export function columnFinder(columns: readonly Column[]): (name: string) => Column[] {
  const spellings: readonly (readonly [(column: Column) => string, (name: string) => string])[] = [
    [({ name }) => name, String],
    [({ info }) => info.name, String],
    [({ info }) => info.name, foldName],
    [({ name }) => name, foldName],
    [({ holder }) => holder.title, foldName],
  ];
  const indexes = spellings.map(([nameOf, fold]) => {
    const index = new Map<string, Column[]>();
    for (const column of columns) {
      const key = fold(nameOf(column));
      index.set(key, [...(index.get(key) ?? []), column]);
    }
    return { index, fold };
  });
  return (name) => {
    // A header is looked for among rows of data, whose values may be huge.
    if (name.length > 500) return [];
    for (const { index, fold } of indexes) {
      const found = index.get(fold(name));
      if (found) return found;
    }
    return [];
  };
}
