import type { LoadCounts } from "../../transfer/load/load-row.js";

/** Prints a line for each model, and the notices on standard error. */
export function reportLoad(
  tables: readonly (readonly [name: string, counts: Readonly<LoadCounts>])[],
  notices: readonly string[],
  dryRun: boolean | undefined,
): void {
  for (const notice of notices) process.stderr.write(`rowgate: ${notice}\n`);
  for (const [name, counts] of tables) {
    const { created, updated, unchanged } = counts;
    const rows = created + updated + unchanged;
    const outcomes = (["created", "updated", "unchanged", "deleted"] as const)
      .filter((outcome) => counts[outcome] > 0)
      .map((outcome) => `, ${counts[outcome]} ${outcome}`);
    process.stdout.write(`${name}: ${rows} ${rows === 1 ? "row" : "rows"}${outcomes.join("")}\n`);
  }
  if (dryRun) process.stdout.write("This was a dry run: nothing was changed.\n");
}
