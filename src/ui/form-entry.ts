// What "rowgate/form" exports. Importing it defines <rowgate-form>.
export type { RowKey } from "./form/open-session.js";
export {
  registerPlugin,
  type FormPlugin,
  type PluginContext,
  type PluginEditor,
  type PluginState,
} from "./form/plugins.js";
export { RowgateForm, type DialogOptions, type RowgateFormEvents } from "./form/rowgate-form.js";
