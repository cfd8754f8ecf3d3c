export type { HolderGroup } from "./groups.js";
export type { HolderAttributes, HolderOptions } from "./holder-options.js";
export type { HolderChange } from "./holder-state.js";
export { Holder } from "./holder.js";
export type { SetError } from "./set-errors.js";
export type { HolderSource, SourceColumn, SourceModel, SourceRow } from "./source.js";
export { ValueSet } from "./value-set.js";
