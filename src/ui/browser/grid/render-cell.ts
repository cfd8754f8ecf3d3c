import { html, nothing, type TemplateResult } from "lit";
import type { Holder } from "../../../sets/holder.js";
import type { Model } from "../../api/models.js";
import type { StoredBlob } from "../../api/row.js";
import { isSortable } from "../../api/search-filter.js";
import { byteSize, displayText, isNumber } from "../../shared/display-text.js";
import { formatNumber } from "../../shared/format-number.js";
import { icon } from "../../shared/icons.js";
import { hrefOf, type Sort } from "../address.js";
import type { Column } from "./columns.js";
import { contentOf, linkOf, type Line } from "./line.js";

/** Text is cut to this length: more than a cell can show, but short enough not to slow the layout. */
const maxCharacters = 300;
const maxThumbnailBytes = 1_000_000;

export function isAlignedRight({ holder, relation }: Column): boolean {
  return holder !== undefined && isNumber(holder.type) && !relation;
}

export function renderHeading(model: Model, column: Column, sorts: readonly Sort[]): TemplateResult {
  const { holder, title, hint } = column;
  const place = sorts.findIndex(({ field }) => field === holder?.id);
  const sort = sorts[place];
  const mark =
    holder && model.key.includes(holder.id) ? icon("key") : column.relation ? icon("link") : nothing;
  return html`${mark}<span class="title">${title}</span><span class="hint">${hint}</span> ${
      sort
        ? html`<span class="sorted"
            >${icon(sort.descending ? "arrowDown" : "arrowUp")}${sorts.length > 1 ? place + 1 : nothing}</span
          >`
        : isSortable(holder?.type)
          ? html`<span class="sortable">${icon("arrowUp")}</span>`
          : nothing
    }`;
}

export function renderCell(model: Model, line: Line, column: Column): unknown {
  if (!line.stored && !line.pending) return html`<span class="skeleton"></span>`;
  const { holder, relation, title } = column;
  const link = relation && linkOf(model, line, column);
  if (!holder)
    return link
      ? html`<a class="related" tabindex="-1" href=${hrefOf(link)}>${title} ${icon("arrowRight")}</a>`
      : nothing;
  if (!link) return renderValue(line, column, holder);
  const isChanged = column.group?.holders.some(({ id }) => line.pending?.changes.has(id));
  const label = isChanged ? line.pending?.labels.get(holder.id) : line.stored?.labels[holder.id];
  return html`<span class=${label ? "reference" : "text"}
      >${displayText(holder.type, contentOf(line, holder).value)}</span
    >
    ${label ? html`<span class="text">${label.slice(0, maxCharacters)}</span>` : nothing}
    <a
      class="follow"
      tabindex="-1"
      href=${hrefOf(link)}
      aria-label="Go to the ${relation.model}"
      title="Go to the ${relation.model}"
      >${icon("arrowRight")}</a
    >`;
}

function renderValue(line: Line, { plugin }: Column, holder: Holder): TemplateResult {
  const { value, isDefault } = contentOf(line, holder);
  const { id, type } = holder;
  const absent = (word: string): TemplateResult => html`<span class="absent">${word}</span>`;
  if (line.stored && !(id in line.stored.values) && !line.pending?.changes.has(id))
    return absent("Unreadable");
  if (value === null)
    return absent(isDefault ? "DEFAULT" : line.stored || holder.nullable ? "NULL" : "Required");
  if (plugin?.name === "password" || /^t/i.test(plugin?.options.get("HIDDEN") ?? "")) return absent("••••••");
  if (type.kind === "Blob") return renderBlob(line.stored?.blobs[id]);
  if (type.kind === "Boolean")
    return value
      ? html`<span class="yes">${icon("check")}</span>true`
      : html`<span class="muted">false</span>`;
  if (value === "") return absent("Empty");
  const text = displayText(type, value).slice(0, maxCharacters);
  if (!isNumber(type) || !plugin) return html`<span class="text ${type.kind}">${text}</span>`;
  const currency = plugin.options.get("CURRENCY");
  return html`<span class="text ${type.kind}"
    >${currency ? html`<span class="muted">${currency}</span> ` : nothing}${formatNumber(text, plugin.options)}</span
  >`;
}

function renderBlob(blob: StoredBlob | undefined): TemplateResult {
  const isPicture = blob?.mimeType.startsWith("image/") && blob.length <= maxThumbnailBytes;
  return html`${blob && isPicture ? html`<img src=${blob.url} alt="" loading="lazy" />` : icon("file")}
    <span class="text muted">${blob ? byteSize(blob.length) : "New file"}</span>`;
}
