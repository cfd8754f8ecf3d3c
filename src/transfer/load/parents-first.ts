import { asKey } from "../../catalog/key-equality.js";
import type { Column } from "../../catalog/model.js";
import { inputOf } from "../../edits/edit.js";
import { keyText, picker } from "../../edits/key-text.js";
import type { Destination } from "../../edits/many-rows.js";
import { dialectOf } from "../../reads/conditions.js";
import { keysCondition } from "../../reads/locate.js";
import { RowSelection } from "../../reads/row-selection.js";
import { Selection } from "../../reads/selection.js";
import type { LoadRow } from "./load-row.js";

interface Link {
  readonly key: readonly Column[];
  readonly parentValues: (row: LoadRow) => readonly unknown[];
  /** Texts that name rows, different for each link. */
  readonly parentOf: (row: LoadRow) => string | undefined;
  readonly nameOf: (row: LoadRow) => string | undefined;
  readonly prefix: string;
  /** Whether a row may spell its parent's key otherwise than the parent does. */
  readonly isLoose: boolean;
}

/** In a table that refers to itself, holds back each row until its parent has been written. */
export class ParentsFirst<Row extends LoadRow> {
  readonly #links: readonly Link[];
  readonly #waiting: Row[] = [];

  constructor(private readonly target: Destination) {
    const { model, columns } = target;
    const own = [...model.relations.values()].filter(
      (relation) => relation.foreignKey && relation.kind === "parent" && relation.target === model,
    );
    this.#links = own
      .filter((relation) =>
        [...relation.columns, ...relation.targetColumns].every((column) => columns.includes(column)),
      )
      .map(({ name: prefix, columns: from, targetColumns: key, pairs }) => {
        const textOf = (wanted: readonly Column[]): Link["nameOf"] => {
          const pick = picker(columns, wanted);
          return ({ values }) => {
            const text = keyText(wanted, pick(values));
            return text && prefix + text;
          };
        };
        const pickParent = picker(columns, from);
        return {
          key,
          prefix,
          isLoose: pairs.some(
            ({ parent, child }) => parent.isLoose === true || parent.type.kind !== child.type.kind,
          ),
          parentValues: ({ values }) => pickParent(values),
          parentOf: textOf(from),
          nameOf: textOf(key),
        };
      });
  }

  /** The rows that can be written now. */
  async admit(rows: readonly Row[]): Promise<readonly Row[]> {
    if (this.#links.length === 0) return rows;
    const present = new Set<string | undefined>([undefined]);
    for (const { key, prefix, parentOf, parentValues } of this.#links) {
      const wanted = rows.filter((row) => parentOf(row) !== undefined).map(parentValues);
      for (const text of await storedKeys(this.target, key, wanted)) present.add(prefix + String(text));
    }
    return rows.filter((row) => {
      const isReady = this.#links.every(
        ({ parentOf, nameOf }) => present.has(parentOf(row)) || parentOf(row) === nameOf(row),
      );
      if (!isReady) this.#waiting.push(row);
      else for (const { nameOf } of this.#links) present.add(nameOf(row));
      return isReady;
    });
  }

  /** The rows held back, parents first, and then those that no order suits because they refer to each other. */
  release(): { ordered: Row[]; circular: Row[] } {
    const rows = this.#waiting.splice(0);
    const byName = new Map(
      rows.flatMap((row) => this.#links.map(({ nameOf }) => [nameOf(row), row] as const)),
    );
    byName.delete(undefined);
    const isLoose = this.#links.some((link) => link.isLoose);
    const byFolded = new Map(isLoose ? [...byName].map(([name, row]) => [folded(name), row]) : []);
    const children = new Map<Row, Row[]>();
    const missing = new Map<Row, number>();
    for (const row of rows) {
      for (const { parentOf } of this.#links) {
        const parent =
          byName.get(parentOf(row)) ?? (isLoose ? byFolded.get(folded(parentOf(row))) : undefined);
        if (!parent || parent === row) continue;
        missing.set(row, (missing.get(row) ?? 0) + 1);
        if (!children.get(parent)?.push(row)) children.set(parent, [row]);
      }
    }
    const ordered = rows.filter((row) => !missing.has(row));
    // The list grows as it is walked.
    for (const row of ordered) {
      for (const child of children.get(row) ?? []) {
        const left = (missing.get(child) ?? 0) - 1;
        if (left > 0) missing.set(child, left);
        else if (missing.delete(child)) ordered.push(child);
      }
    }
    return { ordered, circular: [...missing.keys()] };
  }
}

/** Drops what loose collations ignore. It only orders rows: the database still decides what refers to what. */
function folded(name: string | undefined): string | undefined {
  return name
    ?.normalize("NFKD")
    .replace(/[\p{M}\\" ]/gu, "")
    .toLowerCase();
}

/** The texts of those of the keys that rows have, whatever the role's rules. */
async function storedKeys(
  { writer: { caller, transaction }, model }: Destination,
  columns: readonly Column[],
  keys: readonly (readonly unknown[])[],
): Promise<(string | undefined)[]> {
  const unreadable = await transaction.unreadable(model.table);
  if (keys.length === 0 || columns.some(({ info }) => unreadable.has(info.name))) return [];
  const dialect = dialectOf(caller, model);
  const selection = new Selection(model, dialect, caller.view);
  const fields = new RowSelection(selection);
  const getters = columns.map((column) => fields.lenientValue(column));
  const condition = keysCondition(
    dialect,
    asKey(model.table, columns),
    keys.map((values) => inputOf(columns, values)),
  );
  const rows = await transaction.rows(
    dialect.select({ table: model.table, list: [selection.list({})], where: [condition] }),
  );
  return rows.map((row) =>
    keyText(
      columns,
      getters.map((get) => get(row)),
    ),
  );
}
