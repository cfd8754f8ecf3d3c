import { parsePlugin, type Plugin } from "../../../formats/layout-plugin.js";
import type { LayoutEntry, LayoutNode } from "../../../formats/layout-types.js";
import { readGridLayout, readLayout } from "../../../formats/layout.js";
import type { HolderGroup } from "../../../sets/groups.js";
import type { Holder } from "../../../sets/holder.js";
import { typeName } from "../../../values/codecs.js";
import type { Model, Relation } from "../../api/models.js";
import { parentOf, type Row } from "../../api/row.js";
import { displayText } from "../../shared/display-text.js";
import { relationTitle, shownHolders } from "../row-query.js";

export interface Column {
  readonly title: string;
  /** Shown after the title. */
  readonly hint: string;
  /** Absent in a column that only leads to related rows. */
  readonly holder?: Holder;
  readonly group?: HolderGroup | undefined;
  readonly relation?: Relation | undefined;
  readonly plugin?: Plugin | undefined;
  readonly editable: boolean;
  width: number;
}

function entriesIn(nodes: readonly LayoutNode[]): LayoutEntry[] {
  return nodes.flatMap((node) =>
    node.kind === "entry" ? node : node.kind === "placeholder" ? [] : entriesIn(node.children),
  );
}

/** The layout's grid chooses and orders the columns. Without one, its form still says how each field is edited. */
export function columnsOf(model: Model): Column[] {
  const { layout } = model;
  const grid = layout?.includes("<gdaui_grid") ? entriesIn(readGridLayout(layout).children) : undefined;
  const form = layout ? entriesIn(readLayout(layout).children) : [];
  const shown = shownHolders(model);
  const holders = grid?.flatMap(({ name }) => shown.find(({ id }) => id === name) ?? []) ?? shown;
  const { groups } = model.row;
  const values = holders.map((holder): Column => {
    const [inGrid, inForm] = [grid, form].map((entries) => entries?.find(({ name }) => name === holder.id));
    const group = groups.find((one) => one.holders.includes(holder));
    const relation = parentOf(model, group?.holders ?? []);
    return {
      title: inGrid?.label ?? holder.title,
      hint: relation?.model ?? typeName(holder.type),
      holder,
      group,
      relation,
      plugin: inGrid?.plugin ?? inForm?.plugin ?? (holder.plugin ? parsePlugin(holder.plugin) : undefined),
      editable: (inGrid ?? inForm)?.editable ?? true,
      width: 0,
    };
  });
  const links = model.relations
    .filter((relation) => !values.some((column) => column.relation === relation))
    .map((relation): Column => ({
      title: relationTitle(relation),
      hint: "",
      relation,
      editable: false,
      width: 0,
    }));
  return [...values, ...links];
}

/** Wide enough for the heading and for most of these rows, going by the number of characters. */
export function fitWidth({ title, hint, holder, relation }: Column, rows: readonly Row[]): number {
  const lengths = rows.map(({ values, labels }) => {
    if (!holder) return 0;
    if (holder.type.kind === "Blob") return 13;
    return (
      displayText(holder.type, values[holder.id] ?? null).length +
      (labels[holder.id]?.length ?? 0) +
      (relation ? 6 : 0)
    );
  });
  const usual = lengths.toSorted((a, b) => a - b)[Math.floor(lengths.length * 0.92)] ?? 12;
  return Math.round(Math.min(340, Math.max(96, title.length * 7 + hint.length * 6 + 58, usual * 7.1 + 32)));
}
