import { configurationError } from "../config/configuration-error.js";
import { suggest } from "../errors/suggest.js";
import type { TableInfo } from "./table-info.js";

/** Joins a schema, a table and a column. A dot would not do, as names may hold one and `*` must not pass it. */
const joint = "\0";

function compile(pattern: string): RegExp {
  const source = pattern.replace(/\*+|[^\w]/gu, (mark) => {
    if (mark.startsWith("*")) return `[^${joint}]*`;
    if (mark === "?") return `[^${joint}]`;
    return mark === "." ? `[.${joint}]` : `\\u{${(mark.codePointAt(0) ?? 0).toString(16)}}`;
  });
  return new RegExp(`^${source}$`, "u");
}

/** The `exclude` setting. A pattern without a schema applies in every schema. */
export class Exclusions {
  private readonly patterns: { readonly text: string; readonly expression: RegExp; used: boolean }[];
  private readonly seen: string[] = [];

  constructor(patterns: readonly string[] = []) {
    this.patterns = patterns.map((text) => ({ text, expression: compile(text), used: false }));
  }

  covers(table: TableInfo, column?: string): boolean {
    if (this.patterns.length === 0) return false;
    const bare = column === undefined ? table.name : table.name + joint + column;
    const paths = table.schema === undefined ? [bare] : [bare, table.schema + joint + bare];
    this.seen.push(...paths);
    const matching = this.patterns.filter(({ text, expression }) =>
      // `*.token` means a column on every engine, and not also a table in any schema.
      column === undefined && text.startsWith("*.") ? false : paths.some((path) => expression.test(path)),
    );
    for (const pattern of matching) pattern.used = true;
    return matching.length > 0;
  }

  /**
   * Refuses a name that matched nothing, as a typo would serve what was meant to be hidden. Returns a notice
   * for each unmatched wildcard.
   */
  checkUnused(): string[] {
    return this.patterns.flatMap(({ text, used }, index) => {
      if (used) return [];
      if (/[*?]/.test(text)) return [`The pattern "${text}" in exclude matches no table or column.`];
      const known = this.seen.map((path) => path.replaceAll(joint, "."));
      throw configurationError(
        ["exclude", index],
        `no table or column is named "${text}".${suggest(text, known)}`,
      );
    });
  }
}
