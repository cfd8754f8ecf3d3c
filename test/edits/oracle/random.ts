import { createHash } from "node:crypto";

/** Any number will do with which the first round brings about every outcome that `coverage.ts` asks for. */
const salt = 59;

/** A series of choices that depends on nothing but its seed. */
export class Random {
  #drawn = 0;

  constructor(private readonly seed: string) {}

  /** A whole number from 0 to `limit - 1`. */
  below(limit: number): number {
    return (
      createHash("sha256").update(`${salt} ${this.seed} ${this.#drawn++}`).digest().readUInt32BE() % limit
    );
  }

  chance(percent: number): boolean {
    return this.below(100) < percent;
  }

  /** To make an item likelier, list it twice. */
  pick<const Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)]!;
  }

  shuffle<Item>(items: readonly Item[]): Item[] {
    const left = [...items];
    return items.flatMap(() => left.splice(this.below(left.length), 1));
  }
}
