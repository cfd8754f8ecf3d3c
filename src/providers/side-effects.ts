import { tableId, type TableName } from "../catalog/table-info.js";
import type { WriteKind } from "../sql/find-writes.js";

/** What a database does beyond the statement that it is given. It may report too much, but never too little. */
export interface SideEffects {
  /** By `tableId`, the tables that subscriptions may depend on. A write that cannot be traced resets them all. */
  readonly tables: ReadonlyMap<string, TableName>;
  /** By the `tableId` of their table or view. */
  readonly triggers: ReadonlyMap<string, readonly Trigger[]>;
  /** What a user's statement writes, itself and through the functions that it calls. */
  writesOf(text: string): Writes;
}

export type Writes = readonly Write[] | "unknown";

export interface Write {
  /** Several, if a name without a schema could mean any of them. */
  readonly tables: readonly TableName[];
  readonly kind: WriteKind;
  /** For an update: it sets no other column. Compare the names without regard to case. */
  readonly columns?: readonly string[];
  /** SQLite's REPLACE: an insert or an update that deletes the rows in its way, or such a delete. */
  readonly replaces?: boolean;
  /** An update that can reach only the row that fired the trigger. */
  readonly sameRow?: boolean;
}

/** Whatever makes one write cause others: also a rule, a foreign key's action, a writable view or inheritance. */
export interface Trigger {
  readonly table: TableName;
  readonly events: readonly WriteKind[];
  readonly writes: Writes;
  /** The columns that it may set in its row before the row is stored. */
  readonly assigns?: readonly string[] | "any";
  /** Set for a foreign key's action. An update fires it only through these columns, if they are known. */
  readonly foreignKey?: { readonly child: TableName; readonly referenced?: readonly string[] };
}

/** A foreign key's actions, where "set" is SET NULL or SET DEFAULT. */
export interface ForeignKeyActions {
  readonly child: TableName;
  readonly columns: readonly string[];
  readonly parent: TableName;
  readonly referenced: readonly string[] | undefined;
  readonly onDelete: "refuse" | "cascade" | "set";
  readonly onUpdate: "refuse" | "cascade" | "set";
}

export function actionTriggers(key: ForeignKeyActions): Trigger[] {
  const { child, columns, parent, referenced, onDelete, onUpdate } = key;
  const action = (event: WriteKind, kind: WriteKind): Trigger => ({
    table: parent,
    events: [event],
    writes: [{ tables: [child], kind, columns }],
    foreignKey: { child, referenced },
  });
  return [
    ...(onDelete === "refuse" ? [] : [action("delete", onDelete === "cascade" ? "delete" : "update")]),
    ...(onUpdate === "refuse" ? [] : [action("update", "update")]),
  ];
}

export function groupBy<Item>(items: Iterable<Item>, keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

export function indexSideEffects(
  tables: readonly TableName[],
  triggers: readonly Trigger[],
  writesOf: SideEffects["writesOf"],
): SideEffects {
  return {
    tables: new Map(tables.map((table) => [tableId(table), table])),
    triggers: groupBy(triggers, ({ table }) => tableId(table)),
    writesOf,
  };
}
