import type { Backend } from "../../backend/backend.js";
import { loadParts, partExpression, partLength, type BlobPart } from "../../blobs/load-parts.js";
import { canFindAgain } from "../../catalog/can-find-again.js";
import type { Column } from "../../catalog/model.js";
import { limitExceeded } from "../../config/limits.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import type { Reader, Variables } from "../../reads/reader.js";
import type { Getter, RowSelection } from "../../reads/row-selection.js";
import type { Row, RowGroup } from "../../reads/selection.js";

/** What the fields of a `Blob` are planned in. Their source is the row that holds the cell. */
export interface BlobScope {
  readonly row: RowSelection;
  readonly column: Column;
}

/** A field that is made from a blob's bytes. */
export interface Content {
  readonly partOf: (variables: Variables) => BlobPart;
  /** For a field that shows the bytes themselves: its length for each byte, which counts against the limits. */
  readonly growth?: number;
  /** Makes the field's value. An error that it returns fails only this field of this row. */
  readonly present: (bytes: Buffer) => string | RowgateError | Promise<string>;
}

interface RowToLoad {
  readonly cells: Row;
  readonly length: number;
}

type Load = (
  reader: Reader,
  part: BlobPart,
  wanted: readonly RowToLoad[],
) => Promise<(Uint8Array | undefined)[]>;

/** The rows' own statement gives only lengths. The bytes follow in the same session, if the limits allow them. */
export function planContent(backend: Backend, scope: BlobScope, content: Content): Getter<string> {
  const { limits } = backend;
  const lengthOf = scope.row.blobLength(scope.column);
  const inline = canFindAgain(scope.row.model) ? undefined : loadInline(backend, scope, content);
  const load = inline ?? loadAfterwards(scope);
  const outcomes = new WeakMap<Row, string | RowgateError>();

  async function run(reader: Reader, groups: readonly RowGroup[]): Promise<void> {
    const part = content.partOf(reader.variables);
    const wanted: RowToLoad[] = [];
    for (const { rows, copies } of groups) {
      for (const cells of rows) {
        const length = lengthOf(cells);
        if (length === null) continue;
        const shown = content.growth ? partLength(part, length) : 0;
        if (shown > limits.maxBlobReadBytes) {
          const what = `The blob has ${String(length)} bytes, so read it in parts or by its url`;
          outcomes.set(cells, limitExceeded(limits, "maxBlobReadBytes", what));
        } else {
          reader.budget.spend(0, Math.ceil(shown * (content.growth ?? 0)) * copies);
          wanted.push({ cells, length });
        }
      }
    }
    const loaded = await load(reader, part, wanted);
    for (const [index, { cells }] of wanted.entries()) {
      const bytes = loaded[index];
      if (bytes)
        outcomes.set(cells, await content.present(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)));
    }
  }

  scope.row.selection.completions.push({ queries: !inline, run });
  return (cells) => {
    const outcome = outcomes.get(cells);
    if (typeof outcome === "string") return outcome;
    throw (
      outcome ?? new RowgateError("UNAVAILABLE", "The blob was removed while it was being read. Try again.")
    );
  };
}

function loadAfterwards({ row, column }: BlobScope): Load {
  const { model } = row;
  const locatorOf = row.rawCells(model.tieBreakers);
  return async (reader, part, wanted) => {
    const listed = wanted.map(({ cells, length }) => ({ locator: locatorOf(cells), length }));
    return listed.map(await loadParts(reader, { model, column }, part, listed));
  };
}

/** The bytes come with the rows, and their statement is stopped once it passes the response's limit. */
function loadInline(backend: Backend, { row, column }: BlobScope, { partOf }: Content): Load | undefined {
  const provider = backend.providerOf(row.model);
  const expressionOf = partExpression(provider, column);
  if (!expressionOf) return undefined;
  const index = row.selection.addVarying((variables) =>
    expressionOf(provider.dialect.reference(row.table.alias, column.info), partOf(variables)),
  );
  return (_reader, _part, wanted) =>
    Promise.resolve(wanted.map(({ cells }) => provider.dialect.bytes(cells[index] ?? new Uint8Array())));
}
