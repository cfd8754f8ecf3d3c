import type { Holder } from "../../sets/holder.js";
import type { Value, ValueType } from "../../values/value-type.js";
import type { Editor } from "./editors/field.js";
import type { Entry } from "./entry.js";

export interface PluginContext {
  readonly holder: Holder;
  /** From the plugin string, as in `stars:MAX=5`. */
  readonly options: ReadonlyMap<string, string>;
  /** The id for the element that the entry's label names. */
  readonly id: string;
  /** Gives the entry a wire value. One that the holder refuses makes the entry invalid. */
  readonly setValue: (value: unknown) => void;
}

export interface PluginState {
  readonly value: Value | null;
  readonly readOnly: boolean;
  readonly invalid: boolean;
}

export interface PluginEditor {
  readonly element: Node;
  /** Called at the start, and whenever the form is drawn again. */
  update(state: PluginState): void;
}

export interface FormPlugin {
  /** Left out, it fits every type. */
  fits?(type: ValueType): boolean;
  create(context: PluginContext): PluginEditor;
}

const registered = new Map<string, FormPlugin>();
const created = new WeakMap<Entry, { readonly plugin: FormPlugin; readonly editor: PluginEditor }>();

/** Each form that is in a page, to be drawn again when a plugin comes late. */
export const pluginUsers = new Set<{ requestUpdate(): void }>();

/** Makes an editor available to `plugin="name"`. It wins over a built-in one of the same name. */
export function registerPlugin(name: string, plugin: FormPlugin): void {
  registered.set(name, plugin);
  for (const form of pluginUsers) form.requestUpdate();
}

export function registeredEditor(name: string, type: ValueType): Editor | undefined {
  const plugin = registered.get(name);
  if (!plugin || plugin.fits?.(type) === false) return undefined;
  return ({ entry, options, readOnly, invalid }) => {
    const { holder, domId: id } = entry;
    const known = created.get(entry);
    const setValue = (value: unknown): void => {
      entry.type(value, () => value);
    };
    const editor = known?.plugin === plugin ? known.editor : plugin.create({ holder, options, id, setValue });
    created.set(entry, { plugin, editor });
    editor.update({ value: holder.value, readOnly, invalid });
    return editor.element;
  };
}
