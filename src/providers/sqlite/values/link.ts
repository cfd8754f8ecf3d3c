import type { ColumnInfo, ColumnPair } from "../../../catalog/table-info.js";
import { allOf, anyOf } from "../../../sql/conditions.js";
import { empty, join, sql, trusted, type Sql } from "../../../sql/sql.js";
import { comparedAs } from "../../compile.js";
import type { Dialect, LinkSearch } from "../../dialect.js";
import { isBuiltIn, notesOf } from "./native.js";

// A foreign key applies the parent's affinity to the child's value, and compares by the parent's collation.
// A plain `=` takes the collation of its left side, and a numeric affinity from either. A unary `+` drops the
// affinity of its operand.

function kindOf(column: ColumnInfo): "text" | "blob" | "numeric" {
  const { affinity } = notesOf(column);
  return affinity === "text" || affinity === "blob" ? affinity : "numeric";
}

/** Whether the two columns may store a matching value in different storage classes. */
function isConverted({ parent, child, isEnforced }: ColumnPair): boolean {
  return isEnforced && kindOf(parent) !== kindOf(child);
}

/** Whether the link may compare otherwise than any index of the child does. */
export function mayMissIndex(pair: ColumnPair): boolean {
  return isConverted(pair) || pair.parent.collation !== pair.child.collation;
}

export function link(pair: ColumnPair, search: LinkSearch): Sql {
  const { parent, child } = pair;
  const { finds, found, given, isCell } = search;
  const converts = isConverted(pair);
  if (finds === "parent") {
    const keepsAffinity = !converts || isCell || kindOf(parent) === "numeric";
    return sql`${comparedAs(parent, found)} = ${keepsAffinity ? given : sql`+${given}`}`;
  }
  // An action compares by the parent column's own collation, whatever its index has, and by the child's affinity.
  if (finds === "cascade")
    return converts ? sql`(${given} = ${found} or +${given} = ${found})` : sql`${given} = ${found}`;

  const collation = trusted(parent.collation ?? "binary");
  const sameCollation = parent.collation === child.collation;
  const isPlain = !converts || (!isCell && kindOf(parent) === "numeric");
  if (isPlain && sameCollation) return sql`${found} = ${given}`;
  const exact = isPlain
    ? sql`${found} = ${given} collate ${collation}`
    : sql`${asParent(parent, found)} collate ${collation} = ${isCell ? given : sql`+${given}`}`;
  // The child's index can find the candidates, unless the parent's collation takes more as equal.
  if (!sameCollation && (parent.isLoose || !isBuiltIn(child.collation))) {
    // Said again without the bare column, it lets SQLite scan the children once and look each up among the keys.
    const isRestated = isCell && kindOf(parent) === kindOf(child);
    return isRestated ? allOf([exact, sql`+${found} collate ${collation} = ${given}`]) : exact;
  }
  return allOf([isPlain ? sql`${found} = ${given}` : candidates(pair, found, sql`+${given}`), exact]);
}

/** Where no index of the child has the parent's collation, each parent would scan them all. This lists them once. */
export const anyChild: NonNullable<Dialect["anyChild"]> = (pairs, parents, children) => {
  const lacksIndex = ({ parent, child }: ColumnPair): boolean =>
    parent.isLoose === true &&
    parent.collation !== child.collation &&
    !notesOf(child).indexCollations?.includes(parent.collation);
  if (!pairs.some(lacksIndex)) return undefined;
  const sides = pairs.map((pair, index) => {
    const [key = empty, value = empty] = [parents[index], children[index]];
    const collation = trusted(pair.parent.collation ?? "binary");
    return isConverted(pair)
      ? { key: sql`+${key} collate ${collation}`, value: asParent(pair.parent, value) }
      : { key: sql`${key} collate ${collation}`, value };
  });
  return {
    list: sides.map(({ value }) => value),
    among: (select) => sql`((${join(sides.map(({ key }) => key))}) in (${select}) is true)`,
  };
};

/** The child's value after the parent's affinity. */
function asParent(parent: ColumnInfo, value: Sql): Sql {
  const kind = kindOf(parent);
  if (kind === "blob") return sql`(+${value})`;
  return kind === "text"
    ? sql`iif(typeof(${value}) in ('integer', 'real'), cast(${value} as text), ${value})`
    : sql`iif(${value} = cast(${value} as numeric), cast(${value} as numeric), ${value})`;
}

/** A condition for the child's index, which holds for the cells that `asParent` turns into `key`. */
function candidates({ parent, child }: ColumnPair, column: Sql, key: Sql): Sql {
  const same = sql`${column} = ${key}`;
  if (kindOf(parent) === "blob" || kindOf(child) === "numeric") return same;
  if (kindOf(parent) === "text") return sql`${column} in (${key}, cast(${key} as numeric))`;

  // The texts that spell a number. For any other key the bounds are NULL, and nothing is read.
  const ifNumber = (text: Sql): Sql => sql`iif(typeof(${key}) in ('integer', 'real'), ${text}, null)`;
  const range = (from: Sql, to: Sql): Sql =>
    sql`(unlikely(${column} >= ${ifNumber(from)}) and unlikely(${column} < ${ifNumber(to)}))`;
  if (kindOf(child) === "blob") return anyOf([same, range(sql`''`, sql`':'`)]);
  const [whole, digit] = [sql`cast(${key} as integer)`, sql`substr(${key}, 1, 1)`];
  return anyOf([
    same,
    // After a space, a sign, a point or a zero.
    range(sql`''`, sql`'1'`),
    // Before a space or a point, and before an exponent.
    range(sql`${whole} || ''`, sql`${whole} || '0'`),
    range(sql`${whole} || ':'`, sql`${whole} || 'f'`),
    // In scientific notation.
    range(sql`${digit} || '.'`, sql`${digit} || '0'`),
    range(sql`${digit} || ':'`, sql`${digit} || 'f'`),
  ]);
}
