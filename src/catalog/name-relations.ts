import { byColumns, type ColumnDraft, type ModelDraft } from "./draft-model.js";
import { isUnique, type Link, type LinkEnd } from "./find-links.js";
import type { Relation } from "./model.js";
import type { Claim } from "./naming/claim.js";
import { camelCase, upperFirst } from "./naming/join-words.js";
import type { NameScope } from "./naming/name-scope.js";
import { reservedFieldNames } from "./reserved-names.js";

interface ClaimedRelation {
  readonly kind: Relation["kind"];
  readonly near: LinkEnd;
  readonly far: LinkEnd;
  readonly link: Link;
  readonly claim: Claim;
}

export interface RelationDraft extends Omit<ClaimedRelation, "claim"> {
  readonly name: string;
  /** For the input type of the rows that are created through it. */
  readonly createInput?: Claim;
}

/** `supportRep` for the column `support_rep_id`, unless that name is reserved or a column's. */
function stemOf(model: ModelDraft, columns: readonly ColumnDraft[]): string | undefined {
  const words = columns.length === 1 ? columns[0]?.words : undefined;
  if (!words || words.length < 2 || words.at(-1) !== "id") return undefined;
  const stem = camelCase(words.slice(0, -1));
  return reservedFieldNames.has(stem) || model.scope.grants.get(stem)?.kind === "column" ? undefined : stem;
}

function describe({ model, columns }: LinkEnd): string {
  return `${model.served.owner} (${columns.map(({ info }) => JSON.stringify(info.name)).join(", ")})`;
}

/** `album(artist_id)->artist` for the field on album, and `artist<-album(artist_id)` for its reverse. */
function keysOf({ from, to }: Link, forward: boolean): string[] {
  const child = `${from.model.served.keys[0]}(${from.columns.map(({ info }) => info.name).join(",")})`;
  return [forward ? `${child}->${to.model.served.keys[0]}` : `${to.model.served.keys[0]}<-${child}`];
}

function forwardRelation(link: Link): ClaimedRelation {
  const { from, to } = link;
  const kind = isUnique(to) ? "parent" : "children";
  const spelt = (kind === "parent" ? to.model.singular : to.model.plural) + byColumns(from.columns);
  const claim: Claim = {
    kind: "relation",
    owner: `relation from the ${describe(from)} to the ${describe(to)}`,
    keys: keysOf(link, true),
    wanted: stemOf(from.model, from.columns) ?? spelt,
    alternative: spelt,
    fixed: from.fixed,
  };
  return { kind, near: from, far: to, link, claim };
}

function reverseRelation(link: Link, stems: ReadonlySet<string | undefined>): ClaimedRelation {
  const { from, to } = link;
  const kind = isUnique(from) ? "child" : "children";
  const short = kind === "child" ? from.model.singular : from.model.plural;
  const stem = (link.foreignKey ? undefined : from.fixed?.name) ?? stemOf(from.model, from.columns);
  const spelt = short + (stem === undefined ? byColumns(from.columns) : `By${upperFirst(stem)}`);
  const claim: Claim = {
    kind: "reverse",
    owner: `${kind === "child" ? "row" : "rows"} of the ${describe(from)} under the ${describe(to)}`,
    keys: keysOf(link, false),
    // Leave free the name that a column's to-one relation would get, so that adding that foreign key later
    // renames nothing.
    wanted: stem === to.model.singular && !stems.has(short) ? short : spelt,
    alternative: spelt,
    fixed: to.fixed,
  };
  return { kind, near: to, far: from, link, claim };
}

function createInputClaim(model: ModelDraft, claim: Claim, avoids?: ReadonlySet<string>): Claim {
  return {
    kind: "input",
    owner: `input for the ${claim.owner}`,
    keys: claim.keys.map((key) => `${key}:input`),
    wanted: `${model.name}${upperFirst(model.scope.nameOf(claim))}CreateInput`,
    avoids,
  };
}

/**
 * Each model's relations: those that follow its own keys, then the reverse ones. They leave free the names in
 * `avoids`, where a field is `Type.name`.
 */
export function nameRelations(
  models: readonly ModelDraft[],
  links: readonly Link[],
  avoids?: ReadonlySet<string>,
): Map<ModelDraft, RelationDraft[]> {
  const ends = new Map(models.map((model) => [model, { outgoing: [] as Link[], incoming: [] as Link[] }]));
  for (const link of links) {
    // A named query needs its parameters, so no field leads to one.
    if (link.to.model.served.kind !== "query") ends.get(link.from.model)?.outgoing.push(link);
    if (link.from.model.served.kind !== "query") ends.get(link.to.model)?.incoming.push(link);
  }
  const relations = new Map<ModelDraft, RelationDraft[]>();
  for (const [model, { outgoing, incoming }] of ends) {
    const columns = incoming.length > 0 ? [...model.columns.values()] : [];
    const stems = new Set(columns.map((column) => stemOf(model, [column])));
    const avoiding = (relation: ClaimedRelation): ClaimedRelation =>
      avoids ? { ...relation, claim: { ...relation.claim, avoids: fieldsIn(avoids, model) } } : relation;
    const forward = outgoing.map((link) => avoiding(forwardRelation(link)));
    const reverse = incoming.map((link) => avoiding(reverseRelation(link, stems)));
    model.scope.assign(
      forward.map(({ claim }) => claim),
      reverse.map(({ claim }) => claim),
    );
    const drafts = [...forward, ...reverse].map(({ kind, near, far, link, claim }) => {
      const createInput = kind === "parent" ? undefined : createInputClaim(model, claim, avoids);
      return { name: model.scope.nameOf(claim), kind, near, far, link, createInput };
    });
    relations.set(model, drafts);
  }
  return relations;
}

function fieldsIn(names: ReadonlySet<string>, model: ModelDraft): Set<string> {
  const prefix = `${model.name}.`;
  return new Set(
    [...names].filter((name) => name.startsWith(prefix)).map((name) => name.slice(prefix.length)),
  );
}

export function nameCreateInputs(
  relations: ReadonlyMap<ModelDraft, readonly RelationDraft[]>,
  types: NameScope,
): void {
  for (const { createInput } of [...relations.values()].flat()) if (createInput) types.assign([createInput]);
}
