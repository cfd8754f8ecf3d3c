import { RowgateError } from "../errors/rowgate-error.js";
import { suggest } from "../errors/suggest.js";
import { compareValues, formatText, parseText, typeName } from "../values/codecs.js";
import type { Value } from "../values/value-type.js";
import { attempt } from "./holder-state.js";
import type { Holder } from "./holder.js";
import type { SourceModel, SourceRow } from "./source.js";

/** Holders that are chosen together, as the columns of a foreign key are. One without a source stands alone. */
export interface HolderGroup {
  readonly holders: readonly Holder[];
  /** `referenced[i]` is the column that `holders[i]` takes its value from. */
  readonly source?: { readonly model: SourceModel; readonly referenced: readonly string[] };
}

export function groupHolders(holders: readonly Holder[]): HolderGroup[] {
  const groups: HolderGroup[] = [];
  const byModel = new Map<
    SourceModel,
    { holders: Holder[]; source: { model: SourceModel; referenced: string[] } }
  >();
  for (const holder of holders) {
    if (!holder.source) {
      groups.push({ holders: [holder] });
      continue;
    }
    const { model, column } = holder.source;
    let group = byModel.get(model);
    if (!group) {
      group = { holders: [], source: { model, referenced: [] } };
      byModel.set(model, group);
      groups.push(group);
    }
    group.holders.push(holder);
    group.source.referenced.push(column);
  }
  return groups;
}

/** What `row` of its source offers `holder`, in the holder's own type: an Int key may fill a BigInt. */
export function offeredValue(holder: Holder, row: SourceRow): Value | null {
  const columns = holder.source?.model.columns ?? [];
  const name = holder.source?.column ?? "";
  const position = columns.findIndex((column) => column.name === name);
  const type = columns[position]?.type;
  if (!type) {
    const nearest = suggest(
      name,
      columns.map((column) => column.name),
    );
    throw new RowgateError("BAD_INPUT", `The source of "${holder.id}" lists no column "${name}".${nearest}`);
  }
  const value = row[position] ?? null;
  if (value === null || typeName(type) === typeName(holder.type)) return value;
  return parseText(holder.type, formatText(type, value));
}

/** The first row of the group's source that has every holder's value. */
export function findChosenRow({ holders, source }: HolderGroup): SourceRow | undefined {
  return source?.model.rows?.find((row) =>
    holders.every((holder) => {
      const { value } = holder;
      const offered = attempt(() => offeredValue(holder, row));
      if (value === null || offered === null || offered instanceof RowgateError) return value === offered;
      return compareValues(holder.type, value, offered) === 0;
    }),
  );
}
