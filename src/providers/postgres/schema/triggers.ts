import type { TableInfo, WriteVerb } from "../../../catalog/table-info.js";
import { tokenize, type Token } from "../../../sql/lexer.js";
import { sql, type Sql } from "../../../sql/sql.js";
import type { TableNotes } from "./table-notes.js";

/**
 * A trigger of a table, of one of its partitions or of a table that inherits from it. The table's rules are
 * listed too, in the language "rule": an INSTEAD rule as a BEFORE trigger for each row, and others as AFTER.
 */
export interface TriggerRow {
  readonly relation: string;
  /** `pg_trigger.tgtype`. */
  readonly type: number;
  readonly language: string;
  /** The function's body, or for one that is written in C, its symbol. */
  readonly source: string;
}

const eventBits = { insert: 4, delete: 8, update: 16 } as const;
const beforeEachRow = 3;
const verbs: readonly WriteVerb[] = ["insert", "update", "delete"];

export function triggersQuery(relations: Sql): Sql {
  return sql`
    with recursive family (relation, member) as (
      select oid, oid from unnest(${relations}::oid[]) as oid
      union select relation, inhrelid from family join pg_inherits on inhparent = member
    )
    select relation, tgtype::int as type, lanname as language, prosrc as source
    from family join pg_trigger on tgrelid = member
      join pg_proc p on p.oid = tgfoid join pg_language l on l.oid = prolang
    where not tgisinternal and tgenabled <> 'D' and not starts_with(tgname, '_rowgate')
    union
    select ev_class, case ev_type when '2' then 16 when '3' then 4 else 8 end | is_instead::int * 3, 'rule', ''
    from pg_rewrite where ev_class = any (${relations}::oid[]) and ev_type <> '1' and ev_enabled <> 'D'`;
}

/** Sorts a table's writes by what its triggers and rules may do to them. Doubt counts as the worst. */
export function describeTriggers(
  triggers: readonly TriggerRow[],
  isPartitioned: boolean,
): Pick<TableInfo, "triggeredBy" | "adjustedBy"> & Pick<TableNotes, "skippedBy" | "hasInsteadRule"> {
  const effects = verbs.map((verb) => {
    // An update that moves a row to another partition also fires the triggers of a delete and an insert.
    const events = isPartitioned && verb === "update" ? verbs : [verb];
    const fired = events.flatMap((event) =>
      triggers.filter(({ type }) => type & eventBits[event]).map((trigger) => effectOf(trigger, event)),
    );
    return { verb, fired };
  });
  const verbsWith = (...wanted: string[]): WriteVerb[] =>
    effects.filter(({ fired }) => fired.some((effect) => wanted.includes(effect))).map(({ verb }) => verb);
  return {
    triggeredBy: verbsWith("writes", "skips"),
    adjustedBy: verbsWith("adjusts"),
    skippedBy: verbsWith("skips"),
    hasInsteadRule: triggers.some(
      ({ language, type }) => language === "rule" && (type & beforeEachRow) !== 0,
    ),
  };
}

/** PostgreSQL's own functions that only set a column. */
const adjusters = new Set([
  "moddatetime",
  "tsvector_update_trigger_byid",
  "tsvector_update_trigger_bycolumn",
]);
const writingWords = new Set([
  "insert",
  "update",
  "delete",
  "merge",
  "truncate",
  "execute",
  "perform",
  "call",
]);

/** The record variables that are not null, and so keep the row when a BEFORE trigger returns them. */
const keepers = { insert: ["new"], update: ["new", "old"], delete: ["old"] };

/** Most BEFORE triggers only adjust the row, as in `new.updated_at = now()`, and need cost an edit nothing. */
function effectOf({ type, language, source }: TriggerRow, event: WriteVerb): "adjusts" | "writes" | "skips" {
  if ((type & beforeEachRow) !== beforeEachRow) return "writes";
  if (language !== "plpgsql") return adjusters.has(source) ? "adjusts" : "skips";
  const tokens = tokenize(source, "postgres");
  if (tokens.some((_token, index) => maySkipAt(tokens, index, keepers[event]))) return "skips";
  return tokens.some(({ word }) => writingWords.has(word)) ? "writes" : "adjusts";
}

/** Whether the token returns anything but one of `records`, or may assign to one of them as a whole. */
function maySkipAt(tokens: readonly Token[], index: number, records: readonly string[]): boolean {
  const [before, name, next, afterNext] = [-1, 0, 1, 2].map((offset) => {
    const token = tokens[index + offset];
    return token?.kind === "quotedName" ? token.name : (token?.word ?? "");
  });
  if (name === "return") return !records.includes(next ?? "") || afterNext !== ";";
  if (!records.includes(name ?? "")) return false;
  return next !== "." && next !== "is" && before !== "return" && before !== "from";
}
