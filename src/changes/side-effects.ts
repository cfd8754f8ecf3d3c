import type { Model } from "../catalog/model.js";
import type { ForeignKeyInfo } from "../catalog/table-info.js";
import { tableId, type TableChange, type UserTrigger } from "../providers/feed.js";

const name = String.raw`(?:"[^"]+"|\[[^\]]+\]|\x60[^\x60]+\x60|[\p{L}\p{N}_$]+)`;
const qualified = String.raw`(?:${name}\s*\.\s*)?(${name})`;
const write = new RegExp(
  String.raw`\b(into|update(?:\s+or\s+\w+)?|delete\s+from|truncate(?:\s+table)?)\s+(?:only\s+)?${qualified}`,
  "giu",
);
const ownRow = new RegExp(String.raw`^[^;]*?\bwhere\s+${qualified}\s*(?:==?|is)\s*(?:new|old)\s*\.`, "iu");

const kinds: Partial<Record<string, Write["kind"]>> = { into: "insert", upda: "update", dele: "delete" };

const fold = (spelt: string): string => spelt.replace(/^["[`](.*).$/s, "$1").toLowerCase();

/** A write to the table of this folded name. A reset stands for a write of any kind. */
export interface Write {
  readonly table: string;
  readonly kind: TableChange["kind"];
}

/** What SQL text seems to write. What a function that it calls does is not seen. */
export function writesIn(text: string): (Write & { readonly rest: string })[] {
  const mayOverwrite = /\b(?:replace|conflict|merge)\b/i.test(text);
  return [...text.matchAll(write)].map(({ 1: verb = "", 2: table = "", index }) => {
    const kind = kinds[verb.slice(0, 4).toLowerCase()] ?? "reset";
    return {
      table: fold(table),
      kind: kind === "insert" && mayOverwrite ? "reset" : kind,
      rest: text.slice(index),
    };
  });
}

export function foldedName({ table }: Model): string {
  return table.name.toLowerCase();
}

/** The foreign keys of `models` that refer to `parent`. */
export function referencesTo(models: readonly Model[], parent: Model): [Model, ForeignKeyInfo][] {
  const id = tableId(parent.table);
  return models.flatMap((child) =>
    child.table.foreignKeys
      .filter(({ target }) => tableId(target) === id)
      .map((key): [Model, ForeignKeyInfo] => [child, key]),
  );
}

/** What the database does beyond the statement that it is given. It errs towards too much. */
export class SideEffects {
  constructor(
    private readonly models: readonly Model[],
    private readonly triggers: readonly UserTrigger[],
  ) {}

  /** What a change's triggers write, unless they only touch up the changed row. */
  triggered(model: Model, kind: Write["kind"]): Write[] {
    const key = ["rowid", ...model.table.primaryKey.map((column) => column.toLowerCase())];
    const isOwnRow = ({ table, kind, rest }: Write & { rest: string }): boolean =>
      kind === "update" && table === foldedName(model) && key.includes(fold(ownRow.exec(rest)?.[1] ?? ""));
    return this.#textsOf(foldedName(model), kind)
      .flatMap(writesIn)
      .filter((one) => !isOwnRow(one));
  }

  /** The columns that the database may change in a row when others are updated. */
  touchedUp(model: Model): string[] {
    const text = this.#textsOf(foldedName(model), "update").join().toLowerCase();
    const words = new Set(text.match(new RegExp(name, "gu"))?.map(fold));
    return model.table.columns.map(({ name }) => name).filter((column) => words.has(column.toLowerCase()));
  }

  /** The models that these writes are to, and all that they can spread to. */
  reached(writes: readonly Write[]): Set<Model> {
    const seen = new Set<string>();
    const reached = new Set<Model>();
    const queue = [...writes];
    for (const { table, kind } of queue) {
      if (seen.size === seen.add(`${kind} ${table}`).size) continue;
      queue.push(...this.#textsOf(table, kind).flatMap(writesIn));
      for (const model of this.models.filter((candidate) => foldedName(candidate) === table)) {
        reached.add(model);
        for (const [child, { onDelete, onUpdate }] of referencesTo(this.models, model)) {
          const actions = { insert: [], update: [onUpdate], delete: [onDelete], reset: [onUpdate, onDelete] }[
            kind
          ];
          if (actions.some((action) => action !== "refuse"))
            queue.push({ table: foldedName(child), kind: "reset" });
        }
      }
    }
    return reached;
  }

  #textsOf(table: string, kind: TableChange["kind"]): string[] {
    return this.triggers
      .filter((trigger) => trigger.table.toLowerCase() === table)
      .filter(({ events }) => kind === "reset" || events.includes(kind))
      .map(({ text }) => text);
  }
}
