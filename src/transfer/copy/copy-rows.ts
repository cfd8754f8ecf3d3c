import type { Backend } from "../../backend/backend.js";
import { trustedCaller } from "../../backend/caller.js";
import type { Model } from "../../catalog/model.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import type { Lifetime } from "../../providers/lifetime.js";
import { inSnapshot } from "../export/stream-rows.js";
import { inLoad, withIdentities } from "../load/in-load.js";
import type { LoadCounts } from "../load/load-row.js";
import { findReferrers, type Referrer } from "../load/referrers.js";
import { Replacement } from "../load/replacement.js";
import type { LoadOptions, OnProgress } from "../options.js";
import { copyTable, type Ends } from "./copy-table.js";
import { orderTables, type Step } from "./order-tables.js";
import { pairTables, type Pair } from "./pair-tables.js";

interface CopyOptions extends LoadOptions {
  /** All the tables that both databases have, if empty. */
  readonly models: readonly string[];
  readonly onProgress?: OnProgress;
}

interface CopyResult {
  /** In the order in which they were written. */
  readonly tables: readonly (Readonly<LoadCounts> & { readonly model: Model })[];
  readonly notices: readonly string[];
}

interface Job extends Step, Pair {
  readonly referrers: readonly Referrer[];
}

/** Copies from one snapshot, in one transaction. */
export async function copyRows(
  source: Backend,
  target: Backend,
  lifetime: Lifetime,
  options: CopyOptions,
): Promise<CopyResult> {
  const { mode = "append", dryRun = false, utc = false, onProgress } = options;
  const [from, to] = [trustedCaller(source, lifetime), withIdentities(trustedCaller(target, lifetime))];
  const notices: string[] = [];
  const pairs = pairTables(from, to, options.models, options, notices);
  const referrersOf = mode === "replace" ? await findReferrers(target) : () => [];
  const jobs = orderTables([...pairs.keys()]).flatMap((step) => {
    const pair = pairs.get(step.model);
    return pair ? [{ ...step, ...pair, referrers: referrersOf(step.model) }] : [];
  });
  // The models may be those of a file, and not of a database.
  const [provider = source.provider] = jobs.map((job) => source.providerOf(job.source));
  let copied = 0;
  const onRows = (count: number): void => {
    copied += count;
    onProgress?.(copied);
  };
  const tables = await inLoad(to, target.provider, dryRun, (writer) =>
    inSnapshot(from, provider, (session) => runJobs({ from, session, writer, utc, onRows }, jobs, options)),
  );
  return { tables, notices };
}

async function runJobs(
  ends: Ends,
  jobs: readonly Job[],
  options: CopyOptions,
): Promise<CopyResult["tables"]> {
  const { mode = "append", allowEmpty, allowCascade = false } = options;
  const { writer } = ends;
  const done = [];
  for (const job of jobs) {
    const { model, source, postponed } = job;
    if (job.mustDefer) await writer.transaction.deferForeignKeys();
    const replacement =
      mode === "replace" ? new Replacement(writer, model, job.referrers, allowCascade) : undefined;
    await replacement?.start();
    const columns = job.columns.filter(({ to }) => !postponed.includes(to));
    done.push({
      job,
      replacement,
      loader: await copyTable(ends, model, { source, columns }, { mode, replacement }),
    });
  }
  for (const { model, source, postponed, columns: all } of jobs) {
    const columns = all.filter(({ to }) => postponed.includes(to) || model.key.includes(to));
    if (postponed.length > 0) await copyTable(ends, model, { source, columns }, { mode: "upsert" });
  }
  // Children go before their parents.
  for (const { job, replacement, loader } of done.toReversed()) {
    const { counts } = loader;
    counts.deleted = (await replacement?.finish()) ?? 0;
    if (counts.deleted > 0 && counts.created + counts.updated + counts.unchanged === 0 && !allowEmpty) {
      const message = `${job.source.name} has no rows, so replace would delete every ${job.model.name}. To allow that, give --allow-empty.`;
      throw new RowgateError("BAD_INPUT", message);
    }
  }
  for (const { loader } of done) await loader.advanceKeys();
  return done.map(({ job, loader }) => ({ model: job.model, ...loader.counts }));
}
