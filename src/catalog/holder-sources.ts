import type { HolderSource } from "../sets/source.js";
import type { ColumnDraft, ModelDraft } from "./draft-model.js";
import type { RelationDraft } from "./name-relations.js";

const labelNames = ["name", "title", "label", "displayName", "fullName"];
const labelEndings = new Set(["name", "title", "label", "username", "subject", "email", "code", "slug"]);
const secretWords = new Set(["password", "passwd", "hash", "salt", "secret", "token"]);

/** The fields by which a person would know a row, if the model has any. */
function labelColumns(model: ModelDraft): ColumnDraft[] | undefined {
  const texts = [...model.columns.values()].filter(
    ({ info, settings, words }) =>
      (settings.type ?? info.type.kind) === "String" &&
      !settings.hidden &&
      !words.some((word) => secretWords.has(word)),
  );
  const named = (name: string) => texts.find((column) => column.name === name);
  const own = [`${model.singular}Name`, `${model.singular}Title`, "companyName"].map(named).find(Boolean);
  const [first, last] = [named("firstName"), named("lastName")];
  // Beside a first and a last name, a title is a job or a form of address.
  if (first && last && !own) return [first, last];
  const others = texts.filter((column) => !model.key.includes(column));
  const best =
    own ??
    labelNames.map(named).find(Boolean) ??
    others.find(({ words }) => labelEndings.has(words.at(-1) ?? "")) ??
    others.find(({ words }) => words.at(-1) !== "id");
  return best && [best];
}

// Cached, as many foreign keys lead to the same few models.
const labels = new WeakMap<ModelDraft, ColumnDraft[] | undefined>();

/** Where each foreign key's columns take their choices. A column has one source, that of its longest key. */
export function holderSources(relations: readonly RelationDraft[]): Map<ColumnDraft, HolderSource> {
  const sources = new Map<ColumnDraft, HolderSource>();
  const parents = relations.filter(({ kind }) => kind === "parent");
  for (const { near, far } of parents.sort((a, b) => b.near.columns.length - a.near.columns.length)) {
    if (near.columns.some((column) => sources.has(column))) continue;
    if (!labels.has(far.model)) labels.set(far.model, labelColumns(far.model));
    // Each key gets its own object, because holders are grouped by the identity of their source model.
    const model = {
      name: far.model.name,
      shown: (labels.get(far.model) ?? far.columns).map(({ name }) => name),
    };
    for (const [index, column] of near.columns.entries()) {
      const referenced = far.columns[index];
      if (referenced) sources.set(column, { model, column: referenced.name });
    }
  }
  return sources;
}
