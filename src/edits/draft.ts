import type { Caller } from "../backend/caller.js";
import { claimOf, claimValue, isClaimReference } from "../access/claims.js";
import type { Permission } from "../access/role-view.js";
import type { Column, Model } from "../catalog/model.js";
import { RowgateError, type EditErrorCode } from "../errors/rowgate-error.js";
import type { Dialect } from "../providers/dialect.js";
import type { Transaction } from "../providers/provider.js";
import { dialectOf } from "../reads/conditions.js";
import type { Cell, Sql } from "../sql/sql.js";
import { ValueError } from "../values/value-error.js";
import type { Value } from "../values/value-type.js";
import type { Input } from "./edit.js";
import type { EditProblem } from "./refusal.js";

/** New contents of a blob cell, which hooks can judge without the bytes being loaded. Only an update takes one. */
export class PendingBlob {
  constructor(
    readonly length: number,
    readonly mimeType: string,
    /** Writes the bytes into the row that `condition` finds under the alias `t`. */
    readonly store: (transaction: Transaction, condition: Sql) => Promise<void>,
  ) {}
}

/** What an edit would write, as far as it can be checked without the database. */
export class Draft {
  readonly values = new Map<Column, { readonly value: Value | null; readonly cell: Cell }>();
  readonly problems: EditProblem[] = [];
  defaults: readonly Column[] = [];
  blobs: readonly (readonly [Column, PendingBlob])[] = [];
  readonly dialect: Dialect;

  constructor(
    private readonly caller: Caller,
    readonly model: Model,
    private readonly permission: Permission,
  ) {
    this.dialect = dialectOf(caller, model);
  }

  get columns(): Column[] {
    return [...this.values.keys(), ...this.defaults, ...this.blobs.map(([column]) => column)];
  }

  /** Takes a client's values. Those of `nested` are rows of other models, and are passed over. */
  give(input: Input | null | undefined, nested?: Model["relations"]): this {
    for (const name in input) {
      const wire = input[name];
      if (wire === undefined || nested?.has(name)) continue;
      const column = this.#allowed(name);
      if (column && wire instanceof PendingBlob) this.blobs = [...this.blobs, [column, wire]];
      else if (column) this.set(column, wire);
    }
    return this;
  }

  restoreDefaults(names: readonly string[] | null | undefined): this {
    for (const name of new Set(names)) {
      const column = this.#allowed(name);
      if (!column) continue;
      if (this.values.has(column)) {
        this.#refuse("INVALID", name, "It is given both a value and its default. Choose one.");
      } else if (!column.info.default && !column.nullable) {
        this.#refuse("REQUIRED", name, "It has no default, so it needs a value.");
      } else {
        this.defaults = [...this.defaults, column];
      }
    }
    return this;
  }

  applyPresets(): this {
    for (const [column, preset] of this.permission.preset) {
      const value = presetValue(this.caller, column, preset);
      if (value !== undefined) this.set(column, value);
      else this.#refuse("FORBIDDEN", column.name, "The token lacks the claim that this field is set from.");
    }
    return this;
  }

  /** Notes each column that a new row needs and has not been given. */
  requireWhole(): this {
    for (const column of this.model.columns.values()) {
      if (column.nullable || column.info.default || column.info.generated || this.values.has(column))
        continue;
      if (this.problems.some(({ fields }) => fields.includes(column.name))) continue;
      if (this.permission.columns.has(column.name))
        this.#refuse("REQUIRED", column.name, "A value is required.");
    }
    return this;
  }

  /** Runs the holder's own checks, and the engine's. */
  set(column: Column, wire: unknown): void {
    try {
      const value = column.holder.check(wire);
      this.values.set(column, {
        value,
        cell: value === null ? null : this.dialect.storage(column).encode(value),
      });
    } catch (error) {
      if (!(error instanceof RowgateError)) throw error;
      this.#refuse(error.code === "REQUIRED" ? "REQUIRED" : "INVALID", column.name, error.message);
    }
  }

  #allowed(name: string): Column | undefined {
    const column = this.permission.columns.get(name);
    if (!column) this.#refuse("FORBIDDEN", name, "This field cannot be written.");
    return column;
  }

  #refuse(code: EditErrorCode, field: string, message: string): void {
    this.problems.push({ code, message, fields: [field] });
  }
}

/** Undefined when the token lacks the claim, or holds one that the column cannot take. */
function presetValue({ claims }: Caller, column: Column, preset: unknown): unknown {
  if (!isClaimReference(preset)) return preset;
  const claim = claimOf(claims, preset.$claim);
  try {
    return claim === undefined ? undefined : claimValue(column.type, claim);
  } catch (error) {
    if (error instanceof ValueError) return undefined;
    throw error;
  }
}
