import { RowgateError } from "../errors/rowgate-error.js";
import { fitValue, parseValue, typeName } from "../values/codecs.js";
import type { Value, ValueType } from "../values/value-type.js";
import { changeHolders, prepareChange } from "./change-holders.js";
import { subscribe, type Unsubscribe } from "./emitter.js";
import type { HolderAttributes, HolderOptions } from "./holder-options.js";
import {
  adopt,
  attempt,
  defaultContent,
  type HolderEvents,
  isSameContent,
  stateOf,
  type Veto,
} from "./holder-state.js";
import type { HolderSource } from "./source.js";

/** A named, typed place for one value: a column of a row, a parameter of a query, an entry of a form. */
export class Holder {
  readonly id: string;
  readonly type: ValueType;
  readonly title: string;
  readonly description: string | undefined;
  readonly nullable: boolean;
  readonly default: Value | undefined;
  readonly databaseDefault: boolean;
  readonly readOnly: boolean;
  readonly hidden: boolean;
  readonly plugin: string | undefined;
  readonly source: HolderSource | undefined;

  /** The holder starts at its default if it has one, and as null if not. */
  constructor(options: HolderOptions) {
    this.id = options.id;
    this.type = options.type;
    this.title = options.title ?? options.id;
    this.description = options.description;
    this.nullable = options.nullable ?? true;
    this.default = (options.default ?? null) === null ? undefined : parseValue(options.type, options.default);
    this.databaseDefault = options.databaseDefault ?? false;
    this.readOnly = options.readOnly ?? false;
    this.hidden = options.hidden ?? false;
    this.plugin = options.plugin;
    this.source = options.source;
  }

  get canBeDefault(): boolean {
    return this.databaseDefault || this.default !== undefined;
  }

  get value(): Value | null {
    return stateOf(this).content.value;
  }

  /** Whether the holder stands at its default, as opposed to holding a value that happens to equal it. */
  get isDefault(): boolean {
    return stateOf(this).content.isDefault;
  }

  get original(): Value | null {
    return stateOf(this).original.value;
  }

  get isChanged(): boolean {
    const { content, original } = stateOf(this);
    return !isSameContent(this, content, original);
  }

  /** Why the holder is not valid. */
  get error(): RowgateError | undefined {
    const { refusal, content } = stateOf(this);
    if (refusal || (content.isDefault && content.value === null)) return refusal;
    const checked = attempt(() => this.check(content.value));
    return checked instanceof RowgateError ? checked : undefined;
  }

  get isValid(): boolean {
    return this.error === undefined;
  }

  get boundTo(): Holder | undefined {
    return stateOf(this).binding?.leader;
  }

  /** Gives a wire value as the holder would keep it, or throws. Changes nothing, and asks no veto. */
  check(value: unknown): Value | null {
    if (value !== null) return fitValue(this.type, parseValue(this.type, value));
    if (!this.nullable) throw new RowgateError("REQUIRED", `${this.title} is required.`);
    return null;
  }

  /** Throws, and changes nothing, if `check` or a veto refuses. */
  setValue(value: unknown): void {
    changeHolders([[this, { value: this.check(value), isDefault: false }]]);
  }

  /** For a person's input: a refusal is not thrown, but kept as `error` until the next value is taken. */
  trySetValue(value: unknown): boolean {
    const change = attempt(() => prepareChange([[this, { value: this.check(value), isDefault: false }]]));
    if (change instanceof RowgateError) this.invalidate(change);
    else change();
    return !(change instanceof RowgateError);
  }

  /** Marks the holder as not valid until it next takes a value, as when a server has refused this one. */
  invalidate(reason: string | RowgateError): void {
    const state = stateOf(this);
    state.refusal = typeof reason === "string" ? new RowgateError("INVALID", reason) : reason;
    state.events.emit("attribute", { holder: this, name: "error" });
  }

  setToDefault(): void {
    if (!this.canBeDefault) throw new RowgateError("BAD_INPUT", `${this.title} has no default.`);
    changeHolders([[this, defaultContent(this)]]);
  }

  /** Takes the current value as the one that `isChanged` and `revert` refer to. */
  keepAsOriginal(): void {
    stateOf(this).original = stateOf(this).content;
  }

  revert(): void {
    changeHolders([[this, stateOf(this).original]]);
  }

  /** Changes attributes; `undefined` clears one. A holder that stands at its default follows a new one. */
  configure(attributes: HolderAttributes): void {
    const state = stateOf(this);
    const next = new Holder({ ...(this as HolderOptions), ...attributes, id: this.id, type: this.type });
    const names = (Object.keys(attributes) as (keyof HolderAttributes)[]).filter(
      (name) => next[name] !== this[name],
    );
    const moved = names.includes("default") || names.includes("databaseDefault");
    const follow = prepareChange(moved && this.isDefault ? [[this, defaultContent(next)]] : []);
    Object.assign(this, next);
    if (moved && state.original.isDefault) state.original = defaultContent(next);
    follow();
    for (const name of names) state.events.emit("attribute", { holder: this, name });
  }

  /** Takes `leader`'s value, now and whenever it changes. With `twoWay`, `leader` also takes this one's. */
  bindTo(leader: Holder, { twoWay = false }: { readonly twoWay?: boolean } = {}): void {
    if (leader === this) throw new RowgateError("BAD_INPUT", `"${this.id}" cannot be bound to itself.`);
    if (typeName(leader.type) !== typeName(this.type)) {
      const describe = ({ id, type }: Holder): string => `"${id}" (${typeName(type)})`;
      throw new RowgateError(
        "BAD_INPUT",
        `${describe(this)} cannot be bound to ${describe(leader)}: their types differ.`,
      );
    }
    const follow = prepareChange([[this, { value: adopt(this, leader.value), isDefault: false }]], this);
    this.unbind();
    stateOf(this).binding = { leader, twoWay };
    stateOf(leader).followers.add(this);
    follow();
  }

  /** Ends the binding, and keeps the value. */
  unbind(): void {
    const state = stateOf(this);
    if (state.binding) stateOf(state.binding.leader).followers.delete(this);
    state.binding = undefined;
  }

  on<Name extends keyof HolderEvents>(
    name: Name,
    listener: (event: HolderEvents[Name]) => void,
  ): Unsubscribe {
    return stateOf(this).events.on(name, listener);
  }

  /** Asks `veto` before each change, also one that comes through a binding. */
  addVeto(veto: Veto): Unsubscribe {
    return subscribe(stateOf(this).vetoes, veto);
  }

  /** The same attributes, value and original, without the listeners, vetoes and bindings. */
  copy(): Holder {
    const copy = new Holder(this);
    const { content, original, refusal } = stateOf(this);
    Object.assign(stateOf(copy), { content, original, refusal });
    return copy;
  }
}
