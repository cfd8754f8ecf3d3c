import { html } from "lit";
import type { ValueType } from "../../../values/value-type.js";
import { displayText } from "../../shared/display-text.js";
import type { Entry } from "../entry.js";
import { registeredEditor } from "../plugins.js";
import { blobEditor, pictureEditor } from "./blob-editor.js";
import { blobTextEditor } from "./blob-text-editor.js";
import { booleanEditor, enumEditor } from "./choice-editors.js";
import { dateEditor } from "./date-editor.js";
import { textInput, type Editor } from "./field.js";
import { formatEditor } from "./format-editor.js";
import { listEditor } from "./list-editor.js";
import { pickerEditor } from "./picker.js";
import { pointEditor } from "./point-editor.js";
import {
  cidrEditor,
  jsonEditor,
  multilineEditor,
  numberEditor,
  passwordEditor,
  stringEditor,
} from "./text-editors.js";

type Kind = ValueType["kind"];

const byType: Readonly<Record<Kind, Editor>> = {
  Int: numberEditor,
  BigInt: numberEditor,
  Numeric: numberEditor,
  Float: numberEditor,
  Boolean: booleanEditor,
  Date: dateEditor,
  Time: dateEditor,
  DateTime: dateEditor,
  Binary: blobEditor,
  Blob: blobEditor,
  Point: pointEditor,
  UUID: (field) => textInput(field, { className: "code" }),
  Duration: (field) => textInput(field, { className: "figures", example: "P1DT2H30M" }),
  JSON: jsonEditor,
  String: stringEditor,
  Enum: enumEditor,
  List: listEditor,
};

const text = { String: multilineEditor, Blob: blobTextEditor, Binary: blobTextEditor };

/** libgda's plugins that differ from their type's own editor, which takes the options of the others. */
const builtIn = new Map<string, Partial<Record<Kind, Editor>>>([
  ["text", text],
  ["rtext", text],
  ["picture", { Blob: pictureEditor, Binary: pictureEditor }],
  ["picture_as_string", { String: pictureEditor }],
  ["password", { String: passwordEditor }],
  ["format", { String: formatEditor }],
  ["cird", { String: cidrEditor }],
  ["cidr", { String: cidrEditor }],
]);

const noEditor: Editor = ({ entry: { domId, holder } }) =>
  html`<output id=${domId} part="control">${displayText(holder.type, holder.value)}</output>`;

/** A plugin that is unknown, or does not fit the type, gives way to the type's own editor. */
export function chooseEditor({ holder: { type }, group }: Entry, plugin = ""): Editor {
  const own = group.holders.length === 1 ? registeredEditor(plugin, type) : undefined;
  if (own) return own;
  if (plugin === "none") return noEditor;
  return group.source ? pickerEditor : (builtIn.get(plugin)?.[type.kind] ?? byType[type.kind]);
}
