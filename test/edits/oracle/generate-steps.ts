import {
  always,
  keyOf,
  missingOwner,
  only,
  without,
  type Command,
  type Condition,
  type Row,
  type Schema,
} from "./generate-schema.js";
import { Random } from "./random.js";

export type Edit =
  | { readonly kind: "create"; readonly values: Row }
  | { readonly kind: "upsert"; readonly values: Row; readonly on: readonly string[] }
  | { readonly kind: "update"; readonly values: Row; readonly key: Row; readonly stale: boolean }
  | { readonly kind: "delete"; readonly values?: never; readonly key: Row; readonly stale: boolean }
  | { readonly kind: "updateWhere"; readonly values: Row; readonly where: Condition; readonly atMost: number }
  | {
      readonly kind: "deleteWhere";
      readonly values?: never;
      readonly where: Condition;
      readonly atMost: number;
    };

/** One transaction. An edit by a filter is always alone in it, as a batch cannot hold one. */
export interface Step {
  readonly edits: readonly Edit[];
  readonly dryRun: boolean;
  /** The edits are upserts to import. An import writes only the values that differ, so no mutation equals it. */
  readonly isUpsertFile: boolean;
}

const stepsInSeries = 12;

const filters: readonly Condition[] = [
  // PostgreSQL applies SELECT policies only to a statement that reads a column. Rowgate always does.
  { filter: {}, sql: "name is not null" },
  { filter: { gone: { eq: 0 } }, sql: "gone = 0" },
  { filter: { team: { eq: 1 } }, sql: "team = 1" },
  { filter: { team: { gt: 1 } }, sql: "team > 1" },
  { filter: { qty: { lt: 3 } }, sql: "qty < 3" },
  { filter: { qty: { in: [3, 4] } }, sql: "qty in (3, 4)" },
  { filter: { name: { eq: "row1" } }, sql: "name = 'row1'" },
  { filter: { name: { eq: "nobody" } }, sql: "name = 'nobody'" },
];

/** The kinds of edit that the caller's API has for this table. */
function kindsOf({ served, key }: Schema): Edit["kind"][] {
  const kinds: Edit["kind"][] = served.includes("insert") ? ["create", "create"] : [];
  if (key.length === 0) return kinds;
  if (served.includes("update")) kinds.push("update", "update", "update", "updateWhere");
  if (served.includes("update") && served.includes("insert")) kinds.push("upsert", "upsert");
  if (served.includes("delete")) kinds.push("delete", "delete", "delete", "deleteWhere");
  return kinds;
}

function allowedCommands({ served, grants, policies }: Schema): Command[] {
  return served.filter(
    (command) => (!grants || grants.includes(command)) && (!policies || command in policies),
  );
}

/** Keys and values come from small ranges, so that edits often meet rows, constraints and each other. */
export function generateSteps(schema: Schema): Step[] {
  const { key, keyKind, rows } = schema;
  const random = new Random(`steps ${schema.engine} ${schema.seed}`);
  let lastFresh = 10;
  const usedKeys = [1, 2, 3, 4, 5, 6];
  const someKey = () => keyOf(key, random.pick(usedKeys));
  const freshKey = () => {
    usedKeys.push(++lastFresh);
    return keyOf(key, lastFresh);
  };
  const maybe = (percent: number, values: () => Row): Row => (random.chance(percent) ? values() : {});
  const badValues = () =>
    random.pick<Row>([{ name: "far too long" }, { team: null }, { name: "far too long", qty: null }]);

  /** `mayBreakOwner` is false where another foreign key may break too, as SQLite does not say which did. */
  const someValues = (mayBreakOwner: boolean): Row => ({
    ...maybe(65, () => ({ qty: random.chance(8) ? -1 : random.below(6) })),
    ...maybe(30, () => ({ team: random.pick([1, 1, 2, 3]) })),
    ...maybe(25, () => ({ owner: random.pick([1, null, mayBreakOwner ? missingOwner : 2]) })),
    ...maybe(7, badValues),
  });
  const someTag = () => ({ tag: random.pick([`tag${1 + random.below(7)}`, `tag${++lastFresh}`, null]) });
  /** A keyless row is told from the others by its name, so no two get the same one. */
  const newRow = (mayBreakOwner: boolean): Row => ({
    name: `new${++lastFresh}`,
    ...maybe(35, someTag),
    ...someValues(mayBreakOwner),
  });
  const hasPrimaryKey = keyKind !== "none" && keyKind !== "configured";

  // To ask for what is there already matters most where the database may skip the row.
  const skips = schema.uniqueTag === "ignore" || /skipping|redundant/.test(schema.behaviours.join());
  const repeats = () => random.chance(skips ? 45 : 15);
  const rowToRepeat = () =>
    random.pick([...rows, ...rows.filter(({ qty }) => skips && (qty === 2 || qty === 3))]);

  function create(): Edit {
    if (hasPrimaryKey && repeats()) {
      const row = rowToRepeat();
      return { kind: "create", values: keyKind === "generated" ? without(row, key) : row };
    }
    const given = keyKind === "generated" ? {} : hasPrimaryKey && random.chance(15) ? someKey() : freshKey();
    return { kind: "create", values: { ...given, ...newRow(true) } };
  }

  function upsert(byTag: boolean): Edit {
    if (byTag) {
      const given = keyKind === "generated" ? {} : freshKey();
      return { kind: "upsert", on: ["tag"], values: { ...given, ...newRow(false), ...someTag() } };
    }
    // Nothing would stop a second row with the configured key of a hidden one.
    const mayHide = [schema.rules, schema.policies].some((limits) => limits && limits.select !== always);
    if (keyKind === "configured" && mayHide)
      return { kind: "upsert", on: key, values: { ...freshKey(), ...newRow(true) } };
    if (repeats() || random.chance(10)) return { kind: "upsert", on: key, values: rowToRepeat() };
    const given = random.chance(70) ? someKey() : freshKey();
    return { kind: "upsert", on: key, values: { ...given, ...newRow(true) } };
  }

  function update(): Edit {
    const stale = random.chance(12);
    if (repeats()) {
      const row = rowToRepeat();
      return { kind: "update", key: only(row, key), values: only(row, ["qty", "team"]), stale };
    }
    const target = someKey();
    const movesKey = random.chance(15);
    const values = {
      ...(movesKey ? (hasPrimaryKey && random.chance(30) ? someKey() : freshKey()) : maybe(25, someTag)),
      ...someValues(!movesKey),
    };
    const name = Object.keys(values).length === 0 || random.chance(30) ? { name: `set${++lastFresh}` } : {};
    return { kind: "update", key: target, values: { ...name, ...values }, stale };
  }

  function edit(kind: Edit["kind"], byTag: boolean): Edit {
    const matching = () => ({ where: random.pick(filters), atMost: random.pick([1, 2, 3, 50, 50]) });
    switch (kind) {
      case "create":
        return create();
      case "upsert":
        return upsert(byTag);
      case "update":
        return update();
      case "delete":
        return { kind, key: someKey(), stale: random.chance(12) };
      case "updateWhere":
        return { kind, ...matching(), values: { qty: random.below(6), ...someValues(true) } };
      case "deleteWhere":
        return { kind, ...matching() };
    }
  }

  const kinds = kindsOf(schema);
  const batchKinds = kinds.filter((kind) => !kind.endsWith("Where"));
  // Each kind has its turn, and those that the database allows have more.
  const allowed = kindsOf({ ...schema, served: allowedCommands(schema) });
  const turns = [...new Set(kinds)];
  while (turns.length < stepsInSeries) turns.push(random.pick(allowed.length > 0 ? allowed : kinds));
  return random.shuffle(turns).map((first) => {
    const byTag = schema.uniqueTag !== undefined && random.chance(25);
    const length = first.endsWith("Where") || random.chance(75) ? 1 : 2 + random.below(2);
    // Edits of one kind can also be sent as a file.
    const isUniform = (first === "create" || first === "upsert") && random.chance(70);
    const edits = Array.from({ length }, (_, index) =>
      edit(index === 0 || isUniform ? first : random.pick(batchKinds), byTag),
    );
    const isUpsertFile = first === "upsert" && isUniform && random.chance(60);
    return { edits, dryRun: random.chance(12), isUpsertFile };
  });
}
