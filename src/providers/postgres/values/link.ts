import type { ColumnInfo, ColumnPair } from "../../../catalog/table-info.js";
import { allOf } from "../../../sql/conditions.js";
import { empty, sql, trusted, type Sql } from "../../../sql/sql.js";
import { comparedAs } from "../../compile.js";
import type { LinkSearch } from "../../dialect.js";
import { operatorsOf, type Native } from "./native.js";

// A foreign key compares by the parent's operator and collation. A plain `=` takes whichever operator the search
// path offers for the two types, and fails if each side has a collation of its own.

const nativeOf = (column: ColumnInfo): Native => column.native as Native;

const collate = ({ collation = 'pg_catalog."default"' }: ColumnInfo): Sql => trusted(` collate ${collation}`);

export function link(pair: ColumnPair, { finds, found, given, isCell }: LinkSearch): Sql {
  const { parent, child } = pair;
  const [above, below] = [nativeOf(parent), nativeOf(child)];
  const equals = above.type === below.type ? operatorsOf(above)["="] : sql`=`;
  const cast = childCast(pair);
  const differs = parent.collation !== child.collation;
  const collation = differs ? collate(parent) : empty;
  if (finds === "parent") return sql`${comparedAs(parent, found)} ${equals} ${given}${cast}${collation}`;

  const key = comparedAs(parent, given);
  const by = (suffix: Sql, clause: Sql): Sql => sql`${found}${suffix} ${equals} ${key}${clause}`;
  if (above.looseCollation) return by(cast, collation);
  // The child's index has the child's collation, which finds at least the rows that a deterministic one does.
  const own = differs && !isCell ? collate(child) : empty;
  // A cascade keeps to that collation too.
  const exact = differs && below.looseCollation && finds === "child" ? by(cast, collation) : undefined;
  if (cast === empty) return allOf([by(cast, own), exact]);
  // A text with trailing spaces sorts between the key and the key followed by a letter.
  const candidates =
    above.builtin === "bpchar"
      ? sql`(${found} >= ${key}::text${own} and ${found} <= (${key}::text || 'a')${own})`
      : by(empty, own);
  return allOf([candidates, exact ?? by(cast, own)]);
}

/** `char(n)` ignores trailing spaces and the other text types do not. Between the two, the parent's type decides. */
function childCast({ parent, child, isEnforced }: ColumnPair): Sql {
  if (!isEnforced || parent.type.kind === "List") return empty;
  const [above, below] = [nativeOf(parent).builtin, nativeOf(child).builtin];
  if (above === "bpchar" && below === "text") return sql`::pg_catalog.bpchar`;
  return above === "varchar" && below === "bpchar" ? sql`::text` : empty;
}
