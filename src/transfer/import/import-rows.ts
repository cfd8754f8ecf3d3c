import type { Caller } from "../../backend/caller.js";
import type { ModelView } from "../../access/role-view.js";
import { Refusal, type EditProblem } from "../../edits/refusal.js";
import type { Writer } from "../../edits/writer.js";
import { fault, fileError, FileError, maxFaults, type Fault } from "../../formats/rows/file-error.js";
import { fieldText, type ValueRow } from "../../formats/rows/read-values.js";
import type { ReadableFormat } from "../../formats/rows/row-file.js";
import { checkImportOptions } from "../check-options.js";
import { withUtcAdvice } from "../load/assume-utc.js";
import { checkMayLoad, inLoad, withIdentities } from "../load/in-load.js";
import type { LoadCounts } from "../load/load-row.js";
import { Loader } from "../load/loader.js";
import { findReferrers } from "../load/referrers.js";
import { Replacement } from "../load/replacement.js";
import type { ImportMode, ImportOptions, OnProgress } from "../options.js";
import { readAhead } from "../read-ahead.js";
import { visibleModel } from "../visible-model.js";
import { planImport, type ImportPlan } from "./plan-import.js";
import { soundRows } from "./sound-rows.js";
import { withBytes, type ImportInput } from "./with-bytes.js";

export interface ImportResult extends Readonly<LoadCounts> {
  readonly model: string;
  readonly mode: ImportMode;
  readonly dryRun: boolean;
  /** How many the file holds. */
  readonly rows: number;
  readonly format: ReadableFormat;
  readonly encoding: string;
  /** Each column of the file, and the field that it filled. */
  readonly columns: readonly { readonly column: string; readonly field: string | null }[];
  /** A sentence for each thing that was passed over. */
  readonly notices: readonly string[];
}

interface ImportSettings {
  /** Throws to refuse a stream that has grown too long. */
  readonly checkLength?: (length: number) => void;
  readonly onProgress?: OnProgress;
}

/** Loads a file in one transaction. A bad file changes nothing, and throws a `FileError`. */
export async function importRows(
  asker: Caller,
  modelName: string,
  input: ImportInput,
  options: ImportOptions,
  { checkLength = () => undefined, onProgress }: ImportSettings = {},
): Promise<ImportResult> {
  checkImportOptions(options);
  const { mode = "append", dryRun = false, allowCascade = false } = options;
  const caller = withIdentities(asker);
  const { backend } = caller;
  const view = visibleModel(caller, modelName);
  const { model } = view;
  checkMayLoad(caller, view, mode);

  return withBytes(backend, input, checkLength, async (source) => {
    const plan = await planImport(view, source, options);
    const referrers = mode === "replace" && (await findReferrers(backend))(model);
    const counts = await inLoad(caller, backend.providerOf(model), dryRun, (writer) => {
      const replacement = referrers ? new Replacement(writer, model, referrers, allowCascade) : undefined;
      return load(writer, view, plan, { ...options, mode, replacement, onProgress });
    }).catch((error: unknown) => {
      // A delete, or a constraint that is checked at the commit, belongs to no line.
      throw error instanceof Refusal
        ? new FileError(error.problems.map((problem) => faultOf(plan, problem)))
        : error;
    });
    const { file, targets, notices } = plan;
    const columns = file.columns.map(({ name }, position) => ({
      column: name,
      field: targets[position]?.name ?? null,
    }));
    return {
      model: model.name,
      mode,
      dryRun,
      ...counts,
      format: file.format,
      encoding: file.encoding,
      columns,
      notices,
    };
  });
}

interface LoadSettings extends ImportOptions, ImportSettings {
  readonly mode: ImportMode;
  readonly replacement: Replacement | undefined;
}

async function load(
  writer: Writer,
  { model }: ModelView,
  plan: ImportPlan,
  { mode, replacement, allowEmpty, onProgress }: LoadSettings,
): Promise<LoadCounts & { rows: number }> {
  const { targets, key } = plan;
  const faults: Fault[] = [];
  const refusal = (): FileError => new FileError(faults.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)));
  const columns = targets.filter((column) => column !== undefined);
  let refused = 0;
  const refuse = (row: ValueRow, problem: EditProblem): void => {
    faults.push(faultOf(plan, problem, row));
    if (++refused >= maxFaults) throw refusal();
  };
  const loader = new Loader({ writer, model, columns, key }, { mode, replacement, refuse });

  await replacement?.start();
  let rows = 0;
  try {
    for await (const batch of readAhead(soundRows(plan, faults))) {
      await loader.write(batch);
      rows += batch.length;
      onProgress?.(rows);
    }
  } catch (error) {
    if (!(error instanceof FileError) || refused >= maxFaults) throw error;
    faults.push(...error.faults);
    throw refusal();
  }
  // Rows that were held back may be waiting for ones that were not read.
  if (faults.length < maxFaults) await loader.finish();
  if (faults.length > 0) throw refusal();
  if (replacement && rows === 0 && !allowEmpty) {
    const message = `The file has no rows, so replace would delete every ${model.name}. To allow that, give --allow-empty.`;
    throw fileError(message, { option: "allowEmpty" });
  }
  const deleted = (await replacement?.finish()) ?? 0;
  await loader.advanceKeys();
  return { rows, ...loader.counts, deleted };
}

/** Names the columns as the file does. */
function faultOf(
  { file, targets }: ImportPlan,
  { code, message, fields }: EditProblem,
  row?: ValueRow,
): Fault {
  const positions = fields.map((field) => targets.findIndex((column) => column?.name === field));
  const column = positions.map((position, index) => file.columns[position]?.name ?? fields[index]).join(", ");
  const values = positions.flatMap((position) => fieldText(row?.fields[position]) ?? []);
  const place = {
    code,
    line: row?.line,
    column: column || null,
    value: values.length > 0 ? values.join(", ") : null,
  };
  const advised = withUtcAdvice(message);
  const option =
    advised !== message ? "utc" : message.endsWith("--allow-cascade.") ? "allowCascade" : undefined;
  return fault(advised, { ...place, option });
}
