import type { Caller } from "../backend/caller.js";
import { claimOf, claimValue, isClaimReference } from "../access/claims.js";
import type { Operation, Permission } from "../access/role-view.js";
import { asKey } from "../catalog/key-equality.js";
import type { Column, Model } from "../catalog/model.js";
import { RowgateError, type EditErrorCode } from "../errors/rowgate-error.js";
import type { BlobCell } from "../providers/blob-store.js";
import type { Dialect } from "../providers/dialect.js";
import type { WriteResult } from "../providers/session.js";
import { dialectOf } from "../reads/conditions.js";
import { keyCondition } from "../reads/locate.js";
import type { Condition } from "../sql/conditions.js";
import type { Cell } from "../sql/sql.js";
import { fitValue } from "../values/codecs.js";
import { ValueError } from "../values/value-error.js";
import type { Value } from "../values/value-type.js";
import { sameValue } from "./compare-values.js";
import { inputOf, type CreateEdit, type Input, type RunnableEdit, type Values } from "./edit.js";
import { refusal, type EditProblem } from "./refusal.js";

/** New contents of a blob cell, which hooks can judge without the bytes being loaded. Only an update takes one. */
export class PendingBlob {
  constructor(
    readonly length: number,
    readonly mimeType: string,
    readonly store: (cell: BlobCell) => Promise<WriteResult>,
    /** Whether the cell held these very bytes already. */
    readonly isStored: () => Promise<boolean>,
  ) {}
}

export type EditOperation = Exclude<Operation, "read">;

export function operationOf(edit: RunnableEdit): EditOperation {
  if (edit.kind === "locked") return edit.lock.search.operation;
  if (edit.kind === "create" || edit.kind === "createMany") return "create";
  return edit.kind === "update" || edit.kind === "updateWhere" ? "update" : "delete";
}

/** Checks an edit's values against the role's permission and the columns' holders, and adds the presets. */
export function draftEdit(caller: Caller, edit: RunnableEdit, permission: Permission): Draft {
  const { model } = edit;
  const draft = new Draft(caller, model, operationOf(edit), permission);
  switch (edit.kind) {
    case "create":
      return draft.give(edit.input, model.relations).applyPresets().applyLink(edit.link).requireWhole();
    case "createMany":
      // The rows differ only in their values, which `encodeRows` checks.
      return draft
        .give(inputOf(edit.columns, edit.rows[0] ?? []))
        .applyPresets()
        .requireWhole();
    case "delete":
      return draft;
    default:
      draft.give(edit.set).restoreDefaults(edit.kind === "update" ? edit.toDefault : undefined);
      return draft.operation === "update" && !draft.isEmpty ? draft.applyPresets() : draft;
  }
}

/** What an edit would write, as far as it can be checked without the database. */
export class Draft {
  readonly values = new Map<Column, { readonly value: Value | null; readonly cell: Cell }>();
  readonly problems: EditProblem[] = [];
  defaults: readonly Column[] = [];
  blob: { readonly column: Column; readonly contents: PendingBlob } | undefined;
  readonly dialect: Dialect;

  constructor(
    private readonly caller: Caller,
    readonly model: Model,
    readonly operation: EditOperation,
    readonly permission: Permission,
  ) {
    this.dialect = dialectOf(caller, model);
  }

  get columns(): Column[] {
    return [...this.values.keys(), ...this.defaults, ...(this.blob ? [this.blob.column] : [])];
  }

  /** An update that gives no field has nothing to write. */
  get isEmpty(): boolean {
    return this.operation === "update" && this.values.size + this.defaults.length === 0 && !this.blob;
  }

  get firesTriggers(): boolean {
    return this.model.table.triggeredBy.includes(this.operation === "create" ? "insert" : this.operation);
  }

  /** The blobs that an update overwrites or a delete removes, and whose bytes are kept outside the row. */
  get outsideBlobs(): Column[] {
    const lost =
      this.operation === "delete" ? this.model.columns.values() : [...this.values.keys(), ...this.defaults];
    return [...lost].filter((column) => column.type.kind === "Blob" && this.dialect.storesOutsideRow(column));
  }

  /** Whether each of the columns has a value other than NULL. */
  givesAll(columns: readonly Column[]): boolean {
    return columns.every((column) => (this.values.get(column)?.value ?? null) !== null);
  }

  /** The rows that already hold the draft's values in these columns, as a unique index on them would judge. */
  collidesOn(columns: readonly Column[]): Condition {
    const key = Object.fromEntries(columns.map((column) => [column.name, this.values.get(column)?.value]));
    return keyCondition(this.dialect, asKey(this.model.table, columns, "conflict"), key);
  }

  /** Takes a client's values. Those of `nested` are rows of other models, and are ignored. */
  give(input: Input | null | undefined, nested?: Model["relations"]): this {
    for (const name in input) {
      const wire = input[name];
      if (wire === undefined || nested?.has(name)) continue;
      const column = this.#allowed(name);
      if (column && wire instanceof PendingBlob) this.blob = { column, contents: wire };
      else if (column) this.#set(column, wire);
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
      if (value !== undefined) this.#set(column, value);
      else this.#refuse("FORBIDDEN", column.name, "The token lacks the claim that this field is set from.");
    }
    return this;
  }

  /** Makes a nested row refer to its parent. A preset must agree with that. */
  applyLink(link: CreateEdit["link"]): this {
    for (const [column, value] of link ?? []) {
      const preset = this.values.get(column);
      if (this.permission.columns.has(column.name)) this.#set(column, value);
      else if (!preset || !sameValue(column, preset.value, value)) {
        throw refusal("FORBIDDEN", `You may not create a row of ${this.model.name} under this parent.`);
      }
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

  /** Checks and encodes rows like the draft's own, a column at a time. Presets repeat the draft's cell. */
  encodeRows(columns: readonly Column[], rows: readonly Values[]): Cell[][] {
    const template = [...this.values.values()].map(({ cell }) => cell);
    const encoded = rows.map(() => template.slice());
    for (const [place, column] of [...this.values.keys()].entries()) {
      const position = columns.indexOf(column);
      if (rows[0]?.[position] === undefined) continue;
      const { type, nullable, name } = column;
      const storage = this.dialect.storage(column);
      let index = 0;
      try {
        for (const cells of encoded) {
          const value = rows[index++]?.[position] ?? null;
          if (value === null && !nullable) throw refusal("REQUIRED", "A value is required.", [name]);
          cells[place] = value === null ? null : storage.encode(fitValue(type, value));
        }
      } catch (error) {
        throw error instanceof ValueError ? refusal("INVALID", error.message, [name]) : error;
      }
    }
    return encoded;
  }

  /** Runs the holder's own checks, and the engine's. */
  #set(column: Column, wire: unknown): void {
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
