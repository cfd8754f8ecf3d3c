import { html, nothing, type TemplateResult } from "lit";
import { messageOf } from "../../api/api-error.js";
import { byteSize } from "../../shared/display-text.js";
import { icon } from "../../shared/icons.js";
import { defineElement, LightElement } from "../../shared/light-element.js";
import { fromBase64, toBase64 } from "../row-files.js";
import { placeholderOf, type Editor, type Field } from "./field.js";

interface Contents {
  readonly url: string;
  readonly length: number;
  /** Empty if unknown, in which case the browser tries to show the blob as a picture. */
  readonly mimeType: string;
  readonly name?: string;
}

/** Shows a blob and takes a new one, by a button or by a drop. */
class BlobEditor extends LightElement {
  static override properties = {
    field: { attribute: false },
    large: { type: Boolean },
    broken: { state: true },
  };
  declare field: Field;
  declare large: boolean;
  /** The URL of a blob that failed to load as a picture. */
  declare broken: string | undefined;
  /** Bytes that are in the page, and the address that was made for them. */
  #local: { readonly from: Blob | string; readonly contents: Contents } | undefined;

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#hold(undefined);
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.requestUpdate();
  }

  protected override willUpdate(): void {
    const { file, stored, holder } = this.field.entry;
    const isStored = stored && !holder.isChanged;
    const from = file ?? (isStored || typeof holder.value !== "string" ? undefined : holder.value);
    if (this.isConnected && from !== this.#local?.from) this.#hold(from);
  }

  #hold(from: Blob | string | undefined): void {
    if (this.#local) URL.revokeObjectURL(this.#local.contents.url);
    this.#local = undefined;
    if (from === undefined) return;
    const mimeType = typeof from === "string" ? "" : from.type;
    // The blob gets no media type, so that HTML or SVG cannot run under our origin through this URL.
    const blob = new Blob([typeof from === "string" ? bytesOf(from) : from], {
      type: "application/octet-stream",
    });
    const name = from instanceof File ? from.name : undefined;
    this.#local = { from, contents: { url: URL.createObjectURL(blob), length: blob.size, mimeType, name } };
  }

  protected override render(): TemplateResult {
    const { entry, readOnly, label } = this.field;
    const contents: Contents | undefined =
      this.#local?.contents ?? (entry.holder.value === null ? undefined : entry.stored);
    const isPicture =
      contents &&
      contents.length > 0 &&
      /^(?:image\/|$)/.test(contents.mimeType) &&
      contents.url !== this.broken;
    const about =
      contents && [contents.name ?? contents.mimeType, byteSize(contents.length)].filter(Boolean).join(" · ");
    return html`<div
      class="blob ${this.large ? "large" : ""}"
      part="control"
      @dragover=${this.#onDrag}
      @drop=${this.#onDrag}
    >
      <div class="preview" part="preview">
        ${isPicture ? html`<img src=${contents.url} alt=${label} @error=${() => (this.broken = contents.url)} />` : icon("file")}
      </div>
      <div class="about">
        <span class="muted">${about ?? placeholderOf(this.field, "No file")}</span>
        ${
          readOnly
            ? nothing
            : html`<button
                  type="button"
                  class="button"
                  aria-label="${contents ? "Replace" : "Upload"} ${label}"
                  aria-describedby="${entry.domId}-notes"
                  @click=${() => this.querySelector("input")?.click()}
                >
                  ${icon("upload")} ${contents ? "Replace" : "Upload"}
                </button>
                <input
                  id=${entry.domId}
                  type="file"
                  hidden
                  accept=${this.large ? "image/*" : nothing}
                  @change=${this.#onChosen}
                />`
        }
        ${
          contents
            ? html`<a
                class="button quiet square"
                href=${contents.url}
                download=${contents.name ?? entry.holder.id}
                aria-label="Download ${label}"
                title="Download"
                >${icon("download")}</a
              >`
            : nothing
        }
        ${entry.progress === undefined ? nothing : html`<progress aria-label="Uploading ${label}" value=${entry.progress}></progress>`}
      </div>
    </div>`;
  }

  readonly #onChosen = ({ target }: Event): void => {
    const input = target as HTMLInputElement;
    void takeFile(this.field, input.files?.[0]);
    // Clear the input, so that choosing the same file again fires a change.
    input.value = "";
  };

  readonly #onDrag = (event: DragEvent): void => {
    if (this.field.readOnly) return;
    event.preventDefault();
    if (event.type === "drop") void takeFile(this.field, event.dataTransfer?.files[0]);
  };
}

defineElement("rowgate-blob-editor", BlobEditor);

/** Decodes base64. Other text, which the `picture_as_string` plugin may meet, is returned as it is. */
function bytesOf(base64: string): Uint8Array<ArrayBuffer> | string {
  try {
    return fromBase64(base64);
  } catch {
    return base64;
  }
}

async function takeFile({ entry, keepsFiles }: Field, file: File | undefined): Promise<void> {
  if (!file) return;
  if (keepsFiles && entry.holder.type.kind === "Blob") {
    entry.attach(file);
    return;
  }
  try {
    const base64 = await toBase64(file);
    entry.choose(() => base64);
  } catch (error) {
    entry.holder.invalidate(`The file cannot be read: ${messageOf(error)}`);
  }
}

export const blobEditor: Editor = (field) =>
  html`<rowgate-blob-editor .field=${field}></rowgate-blob-editor>`;

export const pictureEditor: Editor = (field) =>
  html`<rowgate-blob-editor large .field=${field}></rowgate-blob-editor>`;
