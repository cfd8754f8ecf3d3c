import { html, nothing, type TemplateResult } from "lit";
import { mayChange, type Model } from "../../api/models.js";
import { byteSize, counted } from "../../shared/display-text.js";
import { icon } from "../../shared/icons.js";
import { defineElement, LightElement } from "../../shared/light-element.js";
import { showModal } from "../modal.js";
import { select, type Options } from "../select.js";
import type { Workspace } from "../workspace.js";
import { importFile, type ImportFault, type ImportOutcome, type ImportReport } from "./import-file.js";
import { renderImportOptions } from "./import-options.js";

export async function openImport(workspace: Workspace, model: Model): Promise<void> {
  await showModal(
    `Import into ${model.title}`,
    (close) =>
      html`<rowgate-import
        .workspace=${workspace}
        .model=${model}
        @done=${() => {
          close();
        }}
      ></rowgate-import>`,
    "broad",
  );
}

/** Tries the file with a dry run at each change, and imports it only once that passes. */
class ImportSteps extends LightElement {
  declare workspace: Workspace;
  declare model: Model;
  #file: File | undefined;
  #options: Readonly<Record<string, string>> = { mode: "append" };
  #outcome: ImportOutcome | undefined;
  #trying: AbortController | undefined;
  #isImporting = false;

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#trying?.abort();
  }

  protected override firstUpdated(): void {
    this.querySelector("input")?.focus();
  }

  async #preview(): Promise<void> {
    const file = this.#file;
    this.#trying?.abort();
    this.#outcome = undefined;
    this.requestUpdate();
    if (!file) return;
    const { signal } = (this.#trying = new AbortController());
    const options = { ...this.#options, dryRun: "true" };
    const outcome = await importFile(this.workspace.client, this.model.name, { file, options, signal });
    if (signal.aborted) return;
    this.#outcome = outcome;
    if ("faults" in outcome && outcome.faults.some(({ option }) => option))
      this.querySelector("details")?.setAttribute("open", "");
    this.requestUpdate();
  }

  readonly #import = async (): Promise<void> => {
    const { client, pending, notify } = this.workspace;
    if (!this.#file) return;
    this.#isImporting = true;
    this.requestUpdate();
    const outcome = (this.#outcome = await importFile(client, this.model.name, {
      file: this.#file,
      options: this.#options,
    }));
    this.#isImporting = false;
    this.requestUpdate();
    if ("report" in outcome) {
      pending.events.emit("saved", undefined);
      notify(`Imported ${counted(outcome.report.rows, "row")}.`);
      this.emit("done");
    } else if (!this.isConnected) notify(`The import failed. ${outcome.message}`);
  };

  readonly #setOption = (name: string, value: string): void => {
    this.#options = { ...this.#options, [name]: value };
    void this.#preview();
  };

  readonly #choose = ({ target }: Event): void => {
    const input = target as HTMLInputElement;
    this.#file = input.files?.[0] ?? this.#file;
    // Clear the input, so that the same file can be corrected and chosen again.
    input.value = "";
    void this.#preview();
  };

  protected override render(): TemplateResult {
    const file = this.#file;
    const outcome = this.#outcome;
    const report = outcome && "report" in outcome ? outcome.report : undefined;
    return html`<fieldset ?disabled=${this.#isImporting}>
      <label class="drop">
        ${icon(file ? "file" : "upload")}
        <strong>${file?.name ?? "Choose a file, or drop it here"}</strong>
        <span class="muted">${file ? byteSize(file.size) : "CSV, JSON, NDJSON or libgda's XML"}</span>
        <input type="file" aria-label="File to import" title="" @change=${this.#choose} />
      </label>
      <label class="labelled"
        >Mode
        ${select("Mode", modesOf(this.model), this.#options.mode ?? "", (mode) => {
          this.#setOption("mode", mode);
        })}</label
      >
      <details>
        <summary>How to read the file</summary>
        ${renderImportOptions(this.#options, this.#setOption)}
      </details>
      <div class="outcome" role="status">
        ${!outcome ? (file ? html`<p class="muted">Checking the file…</p>` : nothing) : "report" in outcome ? renderReport(this.model, outcome.report) : renderFaults(outcome)}
      </div>
      <div class="buttons end">
        <button
          type="button"
          class="button"
          @click=${() => {
            this.emit("done");
          }}
        >
          Cancel
        </button>
        <button type="button" class="button primary" ?disabled=${!report} @click=${this.#import}>
          ${this.#isImporting ? "Importing…" : report ? `Import ${counted(report.rows, "row")}` : "Import"}
        </button>
      </div>
    </fieldset>`;
  }
}

defineElement("rowgate-import", ImportSteps);

function modesOf(model: Model): Options {
  const modes: Options = [
    ["append", "Add the rows"],
    ["upsert", "Add new rows, and update those with the same key"],
    ["replace", "Add and update, then delete the rows that the file lacks"],
  ];
  return modes.slice(0, !mayChange(model, "UPDATE") ? 1 : mayChange(model, "DELETE") ? 3 : 2);
}

function renderReport(
  model: Model,
  { created, updated, unchanged, deleted, columns, notices }: ImportReport,
): TemplateResult {
  const counts = Object.entries({ created, updated, "left as they are": unchanged, deleted }).filter(
    ([, count]) => count > 0,
  );
  const effect = counts.map(([word, count]) => `${counted(count, "row")} ${word}`).join(", ");
  return html`<p class="notice ${deleted > 0 ? "caution" : "calm"}">
      <strong>The file has no faults.</strong>
      ${effect ? `The result will be ${effect}.` : "It changes nothing."}
    </p>
    <ul class="mapping" aria-label="Columns">
      ${columns.map(({ column, field }) => html`<li>${column} ${icon("arrowRight")} ${field === null ? html`<span class="muted">skipped</span>` : (model.row.get(field)?.title ?? field)}</li>`)}
    </ul>
    ${notices.map((notice) => html`<p class="muted">${notice}</p>`)}`;
}

function renderFaults({
  message,
  faults,
}: {
  message: string;
  faults: readonly ImportFault[];
}): TemplateResult {
  if (faults.length === 0) return html`<p class="notice">${message}</p>`;
  return html`<p class="notice">
      <strong>Nothing was imported.</strong>
      ${faults.some(({ option }) => option) ? "Say above how to read the file, or correct it and choose it again." : "Correct these faults, then choose the file again."}
    </p>
    <div class="faults" tabindex="0" role="group" aria-label="Faults">
      <table>
        <tr>
          ${["Line", "Column", "Value", "Fault"].map((heading) => html`<th scope="col">${heading}</th>`)}
        </tr>
        ${faults.map(
          (fault) =>
            html`<tr>
              ${[fault.line, fault.column, fault.value, fault.message].map((cell) => html`<td>${cell}</td>`)}
            </tr>`,
        )}
      </table>
    </div>`;
}
