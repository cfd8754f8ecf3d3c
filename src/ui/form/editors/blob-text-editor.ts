import { html } from "lit";
import { bytesToBase64 } from "../../../values/syntax/bytes.js";
import type { StoredBlob } from "../../api/row.js";
import type { Entry } from "../entry.js";
import { fromBase64 } from "../row-files.js";
import { blobEditor } from "./blob-editor.js";
import { textArea, type Editor, type Field } from "./field.js";
import { textAreaStyle, withLineBreaksOf } from "./text-editors.js";

const maxTextBytes = 1024 * 1024;

/** The text that was last fetched for an entry: undefined until it comes, and null if the bytes are no text. */
const fetched = new WeakMap<Entry, { url: string; text?: string | null }>();

function decode(bytes: ArrayBuffer | Uint8Array): string | null {
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return null;
  }
}

function storedText(
  { entry, client, redraw }: Field,
  { url, length }: StoredBlob,
): string | null | undefined {
  if (length > maxTextBytes) return null;
  const known = fetched.get(entry);
  if (known?.url === url) return known.text;
  const state = { url, text: known?.text };
  fetched.set(entry, state);
  void client
    .send(new URL(url))
    .then(async (response) => decode(await response.arrayBuffer()))
    .catch(() => null)
    .then((text) => {
      state.text = text;
      redraw();
    });
  return state.text;
}

/** Bytes as UTF-8 text. Those that are not, or are too many, get the editor for files. */
export const blobTextEditor: Editor = (field) => {
  const { entry, keepsFiles } = field;
  const { stored, holder } = entry;
  const value = holder.value as string | null;
  const text = value === null ? "" : stored ? storedText(field, stored) : decode(fromBase64(value));
  if (text === undefined) return html`<p class="muted">Loading…</p>`;
  if (text === null) return blobEditor(field);
  return textArea(field, {
    ...textAreaStyle(field),
    text,
    onText: (typed) => {
      const bytes = new TextEncoder().encode(withLineBreaksOf(text, typed));
      if (keepsFiles && holder.type.kind === "Blob") entry.attach(new Blob([bytes]), typed);
      else entry.type(typed, () => bytesToBase64(bytes));
    },
  });
};
