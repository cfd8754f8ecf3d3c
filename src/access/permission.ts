import type { Column, Model } from "../catalog/model.js";
import type { Rule, RuleFilter } from "../config/config.js";

export const operations = ["read", "create", "update", "delete"] as const;

export type Operation = (typeof operations)[number];

/** What one role may do to one model by one operation. */
export interface Permission {
  /** What a client may read, or give. Preset and read-only columns cannot be given. */
  readonly columns: ReadonlyMap<string, Column>;
  readonly where?: RuleFilter;
  readonly preset: ReadonlyMap<Column, unknown>;
}

export function permissionOf(model: Model, operation: Operation, rule: Rule): Permission {
  const columns = new Map<string, Column>();
  const preset = new Map<Column, unknown>();
  for (const column of model.columns.values()) {
    if (rule.preset && Object.hasOwn(rule.preset, column.name)) {
      preset.set(column, rule.preset[column.name]);
    } else if (rule.columns?.includes(column.name) ?? true) {
      if (operation === "read" || !column.holder.readOnly) columns.set(column.name, column);
    }
  }
  return { columns, preset, where: rule.where };
}
