/** Shows how far a long job has come. It draws on standard error, and only if that is a terminal. */
export interface Progress {
  /** `total` is left out while it is not known. */
  update(done: number, total?: number): void;
  /** Removes the line. Call it before anything else is printed, also after a failure. */
  finish(): void;
}

interface ProgressOptions {
  readonly label: string;
  readonly unit: "bytes" | "rows";
  readonly output?: Pick<NodeJS.WriteStream, "write"> & {
    readonly isTTY?: boolean;
    readonly columns?: number;
  };
}

const redrawMs = 100;
const barWidth = 24;
const clearLine = "\r\u001b[K";

export function startProgress({ label, unit, output = process.stderr }: ProgressOptions): Progress {
  let drawnAt: number | undefined;
  const amount = (count: number): string =>
    unit === "bytes" ? formatBytes(count) : count.toLocaleString("en");
  return {
    update(done, total) {
      const now = performance.now();
      if (!output.isTTY || (drawnAt !== undefined && now - drawnAt < redrawMs && done !== total)) return;
      drawnAt = now;
      const counted = total ? `${bar(done / total)} ${amount(done)} of ${amount(total)}` : amount(done);
      const line = `${label} ${counted}${unit === "rows" ? " rows" : ""}`;
      // A line that wraps could not be drawn over. A terminal of unknown size reports no columns.
      output.write(clearLine + (output.columns ? line.slice(0, output.columns - 1) : line));
    },
    finish() {
      if (drawnAt !== undefined) output.write(clearLine);
      drawnAt = undefined;
    },
  };
}

function bar(fraction: number): string {
  const share = Math.min(1, fraction);
  const filled = "#".repeat(Math.floor(share * barWidth)).padEnd(barWidth, "-");
  return `[${filled}] ${String(Math.floor(share * 100)).padStart(3)}%`;
}

function formatBytes(count: number): string {
  const units = ["B", "KiB", "MiB", "GiB", "TiB"];
  const power = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(1, count)) / 10));
  return `${(count / 1024 ** power).toFixed(power === 0 ? 0 : 1)} ${units[power] ?? ""}`;
}
