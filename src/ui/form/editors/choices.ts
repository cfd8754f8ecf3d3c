import { RowgateError } from "../../../errors/rowgate-error.js";
import { findChosenRow, offeredValue, type HolderGroup } from "../../../sets/groups.js";
import { attempt } from "../../../sets/holder-state.js";
import type { SourceRow } from "../../../sets/source.js";
import { formatText, parseText } from "../../../values/codecs.js";
import type { Value, ValueType } from "../../../values/value-type.js";
import type { Client, Variables } from "../../api/client.js";
import { describeModel, type Model } from "../../api/models.js";
import { readPage } from "../../api/read-rows.js";
import { rowShape } from "../../api/row.js";
import { isSortable, searchFilter } from "../../api/search-filter.js";
import { displayText } from "../../shared/display-text.js";

export interface Choice {
  readonly label: string;
  /** One for each holder of the group. */
  readonly values: readonly (Value | null)[];
}

export interface Choices {
  search(text: string): Promise<{ readonly found: readonly Choice[]; readonly hasMore: boolean }>;
  /** The label of the row that the group refers to now. */
  current(): Promise<string | undefined>;
}

type Source = NonNullable<HolderGroup["source"]>;

const pageSize = 50;

export function choicesOf(client: Client, group: HolderGroup, source: Source): Choices {
  return source.model.rows ? listedChoices(group, source) : storedChoices(client, group, source);
}

function labelOf(cells: readonly (readonly [ValueType | undefined, Value | null | undefined])[]): string {
  return cells
    .flatMap(([type, value]) =>
      type && value !== null && value !== undefined ? displayText(type, value) : [],
    )
    .join(" ");
}

function listedChoices(group: HolderGroup, { model: { columns = [], rows = [], shown } }: Source): Choices {
  const positions = shown.map((name) => columns.findIndex((column) => column.name === name));
  const label = (row: SourceRow): string =>
    labelOf(positions.map((position) => [columns[position]?.type, row[position]]));
  return {
    search(text) {
      const all = rows
        .map((row) => ({
          label: label(row),
          values: group.holders.map((holder) => offeredValue(holder, row)),
        }))
        .filter(({ label, values }) =>
          [label, ...values.map(String)].join(" ").toLowerCase().includes(text.toLowerCase()),
        );
      return Promise.resolve({ found: all.slice(0, pageSize), hasMore: all.length > pageSize });
    },
    current() {
      const row = findChosenRow(group);
      return Promise.resolve(row && label(row));
    },
  };
}

function storedChoices(
  client: Client,
  { holders }: HolderGroup,
  { model: { name, shown }, referenced }: Source,
): Choices {
  const fields = [...new Set([...shown, ...referenced])];
  const typeIn = (model: Model, field: string | undefined): ValueType | undefined =>
    model.row.get(field ?? "")?.type;

  async function read(
    filterOf: (model: Model) => Variables | undefined,
    size: number,
  ): ReturnType<Choices["search"]> {
    const model = await describeModel(client, name);
    const orderBy = shown
      .filter((field) => isSortable(typeIn(model, field)))
      .map((field) => ({ [field]: "ASC" }));
    const { rows, hasNextPage } = await readPage(client, model, {
      query: { where: filterOf(model), orderBy },
      range: { first: Math.min(size, model.maxPageSize) },
      shape: rowShape(client, model, fields),
    });
    const found = rows.map(({ values }) => ({
      label: labelOf(shown.map((field) => [typeIn(model, field), values[field]])),
      values: holders.map(({ type }, index) =>
        convert(values[referenced[index] ?? ""], typeIn(model, referenced[index]), type),
      ),
    }));
    return { found, hasMore: hasNextPage };
  }

  const isReferred = (model: Model): Variables =>
    Object.fromEntries(
      holders.map(({ value, type }, index) => [
        referenced[index] ?? "",
        { eq: convert(value, type, typeIn(model, referenced[index])) },
      ]),
    );
  return {
    search: (text) => read((model) => searchFilter(model, fields, text), pageSize),
    current: async () => (await read(isReferred, 1)).found[0]?.label,
  };
}

/** The two ends of a key may differ in type, as Int and BigInt do. */
function convert(
  value: Value | null | undefined,
  from: ValueType | undefined,
  to: ValueType | undefined,
): Value | null {
  if (value === null || value === undefined || !from || !to) return null;
  const converted = attempt(() => parseText(to, formatText(from, value)));
  return converted instanceof RowgateError ? value : converted;
}
