import type { Value, ValueType } from "../values/value-type.js";
import type { HolderSource } from "./source.js";

/** What `configure` may change. */
export interface HolderAttributes {
  /** The label that a person sees; the id if left out. */
  readonly title?: string | undefined;
  readonly description?: string | undefined;
  /** True if left out. */
  readonly nullable?: boolean | undefined;
  readonly default?: Value | undefined;
  /** Whether the database supplies a value when none is given. */
  readonly databaseDefault?: boolean | undefined;
  /** A hint to editors. Code may still set the value, as it must to load a row. */
  readonly readOnly?: boolean | undefined;
  readonly hidden?: boolean | undefined;
  /** The editor to use, in libgda's notation: `number:NB_DECIMALS=2`. */
  readonly plugin?: string | undefined;
  readonly source?: HolderSource | undefined;
}

export interface HolderOptions extends HolderAttributes {
  readonly id: string;
  readonly type: ValueType;
}
