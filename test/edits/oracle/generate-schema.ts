import { Random } from "./random.js";

export type EngineName = "sqlite" | "postgres";
/** What limits the caller: nothing, Rowgate's `roles`, PostgreSQL's grants and policies, or both. */
export type Access = "open" | "roles" | "row security" | "roles and row security";
export type Command = "select" | "insert" | "update" | "delete";
export type Row = Readonly<Record<string, string | number | null>>;

/** One test of a row, as Rowgate's filter and as SQL. */
export interface Condition {
  readonly filter: object;
  readonly sql: string;
}

const keyColumns = {
  integer: ["id"],
  generated: ["id"],
  text: ["code"],
  composite: ["id", "code"],
  configured: ["id"],
  none: [],
} as const;

const triggers = [
  "touch-up trigger",
  "audit trigger",
  "soft delete trigger",
  "redirecting trigger",
  "skipping trigger",
  "raising trigger",
] as const;

const postgresOnly = [
  "altering trigger",
  "statement trigger",
  "redundant update trigger",
  "soft delete rule",
  "redirecting rule",
  "skipping rule",
  "audit rule",
] as const;

export type Behaviour = (typeof triggers)[number] | (typeof postgresOnly)[number];
export const behavioursOf: Record<EngineName, readonly Behaviour[]> = {
  sqlite: triggers,
  postgres: [...triggers, ...postgresOnly],
};

/** A table to edit, with all that the database and the configuration attach to it. */
export interface Schema {
  readonly engine: EngineName;
  readonly seed: number;
  readonly table: string;
  readonly model: string;
  readonly keyKind: keyof typeof keyColumns;
  readonly key: readonly string[];
  readonly layout: "plain" | "inherited" | "partitioned" | "without rowid";
  /** What a second row with the same `tag` meets. */
  readonly uniqueTag?: "refuse" | "ignore";
  /** When the foreign key in the column `owner` is checked. */
  readonly owner?: "immediate" | "deferred";
  /** What the rows of another table do when the row that they refer to goes. */
  readonly parts?: "refuse" | "cascade" | "set null" | "deferred";
  readonly behaviours: readonly Behaviour[];
  /** The caller's grants, under row security. */
  readonly grants?: readonly Command[];
  /** A command that has no policy reaches no row. Undefined if the table has row security off. */
  readonly policies?: Partial<Record<Command, Condition>>;
  /** The rules of the caller's Rowgate role, by the command that each governs. */
  readonly rules?: Partial<Record<Command, Condition>>;
  /** The commands that the caller's API has fields for. Those beyond `grants` are granted to another role. */
  readonly served: readonly Command[];
  readonly rows: readonly Row[];
  /** The first rows of the table that inherits from this one. */
  readonly inheritedRows: readonly Row[];
}

export const commands: readonly Command[] = ["select", "insert", "update", "delete"];
export const callerTeam = 1;
export const missingOwner = 9;
export const always: Condition = { filter: {}, sql: "true" };

const conditions: readonly Condition[] = [
  { filter: { team: { eq: { $claim: "team" } } }, sql: `team = ${callerTeam}` },
  { filter: { team: { lt: 3 } }, sql: "team < 3" },
  { filter: { qty: { lt: 4 } }, sql: "qty < 4" },
  { filter: { qty: { gt: 1 } }, sql: "qty > 1" },
  { filter: { gone: { eq: 0 } }, sql: "gone = 0" },
  // Only a trigger changes `stamp`, so a row may stop matching though the edit gave nothing that this reads.
  { filter: { stamp: { lt: 1 } }, sql: "stamp < 1" },
];

/** Every subset of the commands comes up, and the first few are those that have gone wrong before. */
function someCommands(random: Random, turn: number): readonly Command[] {
  const known: Command[][] = [["select", "delete"], ["insert"], [...commands], ["select", "update"]];
  return known[turn % 7] ?? commands.filter((command) => random.chance(command === "select" ? 85 : 65));
}

function conditionsFor(random: Random, some: readonly Command[]): Partial<Record<Command, Condition>> {
  return Object.fromEntries(
    some.map((command) => [
      command,
      random.chance(command === "select" ? 40 : 20) ? always : random.pick(conditions),
    ]),
  );
}

function generateAccess(
  random: Random,
  access: Access,
  seed: number,
): Pick<Schema, "grants" | "policies" | "rules" | "served"> {
  const turn = Math.floor(seed / 2);
  let grants, policies, rules;
  let served = commands;
  if (access.includes("row security")) {
    const some = someCommands(random, turn);
    if (seed % 2 === 0) {
      grants = commands;
      policies = conditionsFor(random, some);
    } else {
      grants = some;
      if (random.chance(30) && turn % 7 > 1) policies = conditionsFor(random, commands);
      if (!grants.includes("select")) served = grants.includes("insert") ? ["insert"] : commands;
      else if (turn % 7 > 3 && grants.length > 1) served = grants;
    }
  }
  if (access.includes("roles")) {
    if (seed % 8 === 7 && served.includes("insert")) served = ["insert"];
    rules = conditionsFor(random, served);
  }
  return { grants, policies, rules, served };
}

/** Neighbouring seeds take turns at keys, layouts and behaviours, so that a few seeds have them all. */
export function generateSchema(engine: EngineName, access: Access, seed: number): Schema {
  const random = new Random(`schema ${engine} ${access} ${seed}`);
  const inTurn = <const Item>(items: readonly Item[]): Item => items[seed % items.length]!;
  const limits = generateAccess(random, access, seed);
  const keyKind = limits.served.includes("insert")
    ? inTurn(["integer", "generated", "text", "composite", "integer", "configured", "none"])
    : inTurn(["integer", "generated", "text", "composite", "configured"]);
  const key = keyColumns[keyKind];
  const hasPrimaryKey = keyKind !== "none" && keyKind !== "configured";

  let layout: Schema["layout"] = "plain";
  if (engine === "postgres") layout = inTurn(["plain", "inherited", "plain", "partitioned", "plain"]);
  else if (hasPrimaryKey && keyKind !== "generated" && seed % 3 === 0) layout = "without rowid";

  // A table with no trigger or rule is the one that Rowgate may take its shortcuts on.
  const behaviours = new Set<Behaviour>();
  if (access === "open" ? seed % 4 !== 3 : random.chance(45)) {
    const all = behavioursOf[engine];
    behaviours.add(access === "open" ? all[(seed - Math.floor(seed / 4)) % all.length]! : random.pick(all));
    if (seed % 4 === 1) behaviours.add("skipping trigger");
    while (random.chance(25)) behaviours.add(random.pick(all));
  }
  // PostgreSQL's only handle on a keyless row is its address, which changes when a trigger rewrites the row,
  // and which is not unique across partitions or child tables. Rowgate cannot find such rows again.
  if (engine === "postgres" && keyKind === "none") {
    behaviours.delete("touch-up trigger");
    if (limits.rules) layout = "plain";
  }

  const tagKinds = engine === "sqlite" ? (["refuse", "ignore"] as const) : (["refuse"] as const);
  const uniqueTag = layout !== "partitioned" && random.chance(65) ? random.pick(tagKinds) : undefined;
  const parts = hasPrimaryKey
    ? inTurn(["cascade", "set null", "deferred", "cascade", "refuse", undefined])
    : undefined;
  // With two deferred keys broken at once, either could be the one reported.
  const ownerKinds = parts === "deferred" ? (["immediate"] as const) : (["immediate", "deferred"] as const);
  const owner = random.chance(50) ? random.pick(ownerKinds) : undefined;

  const quantities = random.shuffle([0, 1, 2, 3, 4, 5]);
  const row = (number: number, name: string): Row => ({
    ...keyOf(key, number),
    name,
    qty: quantities[(number + (name.startsWith("kid") ? 1 : 0)) % 6]!,
    tag: name === `row${number}` ? `tag${number}` : null,
    team: random.pick([1, 1, 2, 3]),
    owner: random.pick([1, 2, null]),
  });
  // Rowgate trusts a configured key to be unique.
  const inheritedKeys = keyKind === "configured" ? [6] : [1, 2, 6];
  return {
    engine,
    seed,
    table: `s${seed}_item`,
    model: `S${seed}Item`,
    keyKind,
    key,
    layout,
    uniqueTag,
    owner,
    parts,
    behaviours: [...behaviours],
    ...limits,
    rows: [1, 2, 3, 4, 5].map((number) => row(number, `row${number}`)),
    inheritedRows: layout === "inherited" ? inheritedKeys.map((number) => row(number, `kid${number}`)) : [],
  };
}

/** The key of the row with this number. In a composite key, neither column is unique by itself. */
export function keyOf(key: readonly string[], number: number): Row {
  if (key.length === 2) return { id: Math.ceil(number / 2), code: `k${number % 2}` };
  return Object.fromEntries(key.map((column) => [column, column === "id" ? number : `k${number}`]));
}

export function columnsOf({ key }: Schema): string[] {
  return [...key, "name", "qty", "tag", "team", "owner", "gone", "stamp"];
}

export function only(row: Row, columns: readonly string[]): Row {
  return Object.fromEntries(columns.map((column) => [column, row[column] ?? null]));
}

export function without(row: Row, columns: readonly string[]): Row {
  return Object.fromEntries(Object.entries(row).filter(([column]) => !columns.includes(column)));
}
