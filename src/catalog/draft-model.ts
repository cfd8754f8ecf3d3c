import type { ColumnConfig, Config, ModelConfig } from "../config/config.js";
import { configurationError } from "../config/configuration-error.js";
import { suggest } from "../errors/suggest.js";
import type { ModelNames } from "./name-model.js";
import { clashMarks, type Claim } from "./naming/claim.js";
import { camelCase, joinCapitalized, titleOf } from "./naming/join-words.js";
import type { NameBook } from "./naming/name-book.js";
import type { NameScope } from "./naming/name-scope.js";
import { splitWords } from "./naming/split-words.js";
import { reservedFieldNames } from "./reserved-names.js";
import type { ServedTable } from "./select-tables.js";
import type { ColumnInfo } from "./table-info.js";

export interface ColumnDraft {
  readonly name: string;
  readonly title: string;
  /** What the names of its relations and lookups are made from. */
  readonly words: readonly string[];
  readonly info: ColumnInfo;
  readonly settings: ColumnConfig;
}

/** A model whose type and columns have their names, before anything refers to another model. */
export interface ModelDraft extends ModelNames {
  readonly served: ServedTable;
  readonly settings: ModelConfig;
  /** Where `settings` stands in the configuration. */
  readonly path: readonly string[];
  readonly scope: NameScope;
  /** By the database's name. */
  readonly columns: ReadonlyMap<string, ColumnDraft>;
  readonly key: readonly ColumnDraft[];
}

const noSettings: ColumnConfig = {};

export function findField(
  model: Pick<ModelDraft, "name" | "columns">,
  name: string,
  path: readonly string[],
): ColumnDraft {
  const columns = [...model.columns.values()];
  const column = columns.find((candidate) => candidate.name === name);
  if (column) return column;
  const known = columns.map((candidate) => candidate.name);
  throw configurationError(path, `${model.name} has no column "${name}".${suggest(name, known)}`);
}

/** The columns that the database calls `names`, or nothing if one of them is not served. */
export function servedColumns(
  model: Pick<ModelDraft, "columns">,
  names: readonly string[],
): ColumnDraft[] | undefined {
  const columns = names.map((name) => model.columns.get(name));
  return columns.every((column) => column !== undefined) ? columns : undefined;
}

/** As in `ByArtistIdAndTitle`. */
export function byColumns(columns: readonly Pick<ColumnDraft, "words">[]): string {
  return `By${columns.map(({ words }) => joinCapitalized(words)).join("And")}`;
}

function draftColumns(
  served: ServedTable,
  scope: NameScope,
  settings: ModelConfig,
): Map<string, ColumnDraft> {
  const claims = served.columns.map((info) => {
    const words = splitWords(info.name);
    const claim: Claim = {
      kind: "column",
      owner: `column ${JSON.stringify(info.name)} of the ${served.owner}`,
      keys: served.keys.map((key) => `${key}.${info.name}`),
      wanted: camelCase(words),
      suffix: "Column",
    };
    return { info, words, claim };
  });
  scope.assign(claims.map(({ claim }) => claim));
  const columns = new Map<string, ColumnDraft>();
  for (const { info, words, claim } of claims) {
    const name = scope.nameOf(claim);
    const marks = clashMarks(claim, name);
    columns.set(info.name, {
      name,
      title: titleOf(marks ? info.name : name),
      words: marks && marks.number === undefined ? words : splitWords(name),
      info,
      settings: settings.columns?.[name] ?? noSettings,
    });
  }
  return columns;
}

export function draftModel(
  served: ServedTable,
  names: ModelNames,
  config: Config,
  book: NameBook,
): ModelDraft {
  const { kind, table } = served;
  const path = kind === "query" ? ["queries", table.name] : ["models", names.name];
  const settings = (kind === "query" ? config.queries?.[table.name] : config.models?.[names.name]) ?? {};
  const scope = book.openScope(served.owner, reservedFieldNames);
  const { name, title, singular, plural, changesName } = names;
  const columns = draftColumns(served, scope, settings);
  for (const field of Object.keys(settings.columns ?? {}))
    findField({ name, columns }, field, [...path, "columns"]);
  const key =
    settings.key?.map((field) => findField({ name, columns }, field, [...path, "key"])) ??
    servedColumns({ columns }, table.primaryKey) ??
    [];
  return { name, title, singular, plural, changesName, served, settings, path, scope, columns, key };
}
