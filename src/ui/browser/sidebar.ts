import { html, nothing, type TemplateResult } from "lit";
import type { ModelSummary } from "../api/models.js";
import { icon, type IconName } from "../shared/icons.js";
import { menu } from "../shared/menu.js";
import { hrefOf } from "./address.js";
import type { PendingEdits } from "./pending/pending-edits.js";
import { applyTheme } from "./preferences.js";

interface Sidebar {
  readonly models: readonly ModelSummary[];
  readonly current: string | undefined;
  readonly search: string;
  readonly pending: PendingEdits;
  readonly hasToken: boolean;
  readonly onSearch: (text: string) => void;
  readonly onToken: () => void;
}

const kinds: readonly (readonly [kind: string, title: string, icon: IconName])[] = [
  ["table", "Tables", "table"],
  ["view", "Views", "view"],
  ["query", "Queries", "code"],
  ["source", "Sources", "file"],
];

const themes = [
  {
    label: "Light",
    run: () => {
      applyTheme("light");
    },
  },
  {
    label: "Dark",
    run: () => {
      applyTheme("dark");
    },
  },
  {
    label: "As the system",
    run: () => {
      applyTheme("system");
    },
  },
];

/** As the sidebar lists them. */
export function sortModels(models: readonly ModelSummary[]): ModelSummary[] {
  const rank = ({ kind }: ModelSummary): number => kinds.findIndex(([known]) => known === kind);
  return models.toSorted((a, b) => rank(a) - rank(b) || a.title.localeCompare(b.title));
}

export function renderSidebar({
  models,
  current,
  search,
  pending,
  hasToken,
  onSearch,
  onToken,
}: Sidebar): TemplateResult {
  const found = models.filter(({ name, title }) =>
    `${name} ${title}`.toLowerCase().includes(search.toLowerCase()),
  );
  const link = ({ name, title }: ModelSummary, symbol: IconName): TemplateResult => {
    const count = pending.rowsOf(name).length;
    return html`<li>
      <a href=${hrefOf({ model: name })} title=${title} aria-current=${name === current ? "page" : nothing}>
        ${icon(symbol)}<span class="name">${title}</span>
        ${count > 0 ? html`<span class="badge">${count}<span class="unseen"> pending</span></span>` : nothing}
      </a>
    </li>`;
  };
  return html`
    <div class="brand"><img src="rowgate/icon.svg" alt="" />Rowgate</div>
    <div class="control">
      <span class="affix">${icon("search")}</span>
      <input
        type="search"
        aria-label="Find a model"
        placeholder="Find a model"
        @input=${({ target }: Event) => {
          onSearch((target as HTMLInputElement).value);
        }}
      />
    </div>
    <div class="models">
      ${kinds.map(([kind, title, symbol]) => {
        const listed = found.filter((model) => model.kind === kind);
        return listed.length === 0
          ? nothing
          : html`<div class="caption" id="kind-${kind}">${title}</div>
              <ul aria-labelledby="kind-${kind}">
                ${listed.map((model) => link(model, symbol))}
              </ul>`;
      })}
      ${search && found.length === 0 ? html`<p class="caption" role="status">No model has that name.</p>` : nothing}
    </div>
    <div class="tools">
      <a href="graphql" target="_blank">${icon("code")} GraphiQL</a>
      <button type="button" @click=${onToken}>
        ${icon("key")} ${hasToken ? "Change the token" : "Enter a token"}
      </button>
      ${menu({ id: "themes", label: "Theme", className: "", content: html`${icon("contrast")} Theme`, items: themes })}
    </div>
  `;
}
