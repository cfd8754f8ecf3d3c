import { RowgateError } from "../errors/rowgate-error.js";
import { suggest } from "../errors/suggest.js";
import type { Value } from "../values/value-type.js";
import { changeHolders } from "./change-holders.js";
import { Emitter, subscribe, type Unsubscribe } from "./emitter.js";
import { findChosenRow, groupHolders, type HolderGroup, offeredValue } from "./groups.js";
import {
  attempt,
  type Content,
  defaultContent,
  type HolderEvents,
  stateOf,
  type Veto,
} from "./holder-state.js";
import type { Holder } from "./holder.js";
import { findValueErrors, objectionError, type Objection, type SetError } from "./set-errors.js";
import type { SourceRow } from "./source.js";

/** Vetoes the set as a whole, by returning what a `validateSet` hook would. */
type SetRule = (set: ValueSet) => Objection | readonly Objection[] | undefined;

interface ValueSetOptions {
  readonly id?: string | undefined;
  readonly title?: string | undefined;
  readonly description?: string | undefined;
}

/** The events of the set's holders, and the addition or removal of a holder. */
interface ValueSetEvents extends HolderEvents {
  add: { readonly holder: Holder };
  remove: { readonly holder: Holder };
}

/** An ordered set of holders with distinct ids: a row, a query's parameters, or a form's entries. */
export class ValueSet {
  readonly id: string | undefined;
  readonly title: string | undefined;
  readonly description: string | undefined;
  readonly #byId = new Map<string, Holder>();
  readonly #events = new Emitter<ValueSetEvents>();
  readonly #vetoes = new Set<Veto>();
  readonly #rules = new Set<SetRule>();
  #holders: readonly Holder[] | undefined;
  /** Absent until somebody listens, so that a long-lived holder does not keep every set that it was put in. */
  #watched: Map<Holder, Unsubscribe[]> | undefined;

  constructor(holders: Iterable<Holder> = [], options: ValueSetOptions = {}) {
    this.id = options.id;
    this.title = options.title;
    this.description = options.description;
    for (const holder of holders) this.add(holder);
  }

  get holders(): readonly Holder[] {
    return (this.#holders ??= [...this.#byId.values()]);
  }

  /** Every holder is in exactly one group. Groups are in the order of their first holders. */
  get groups(): readonly HolderGroup[] {
    return groupHolders(this.holders);
  }

  /** By id. A holder that stands at a default that only the database knows is left out. */
  get values(): Record<string, Value | null> {
    const known = this.holders.filter(({ value, isDefault }) => value !== null || !isDefault);
    return Object.fromEntries(known.map(({ id, value }) => [id, value]));
  }

  get isValid(): boolean {
    return this.validate().length === 0;
  }

  get isChanged(): boolean {
    return this.holders.some((holder) => holder.isChanged);
  }

  get(id: string): Holder | undefined {
    return this.#byId.get(id);
  }

  /** From zero, or from the end if negative. */
  at(position: number): Holder | undefined {
    return this.holders.at(position);
  }

  add(holder: Holder): void {
    if (this.#byId.has(holder.id)) {
      throw new RowgateError(
        "BAD_INPUT",
        `The set already has a holder "${holder.id}". Remove it first, or use another id.`,
      );
    }
    this.#byId.set(holder.id, holder);
    this.#holders = undefined;
    this.#watched?.set(holder, this.#watch(holder));
    this.#events.emit("add", { holder });
  }

  /** Gives the holder that was removed, if there was one. */
  remove(id: string): Holder | undefined {
    const holder = this.#byId.get(id);
    if (!holder) return undefined;
    this.#byId.delete(id);
    this.#holders = undefined;
    for (const unsubscribe of this.#watched?.get(holder) ?? []) unsubscribe();
    this.#watched?.delete(holder);
    this.#events.emit("remove", { holder });
    return holder;
  }

  /** Adds those of `other`'s holders whose ids are new. The two sets then share them. */
  merge(other: ValueSet): void {
    for (const holder of other.holders) if (!this.#byId.has(holder.id)) this.add(holder);
  }

  /** Copies of the holders, under the same rules, without the listeners, vetoes and bindings. */
  copy(): ValueSet {
    const copy = new ValueSet(
      this.holders.map((holder) => holder.copy()),
      this,
    );
    for (const rule of this.#rules) copy.addRule(rule);
    return copy;
  }

  /** Sets all of `values`, or throws and sets none. A key whose value is `undefined` is passed over. */
  setValues(values: Readonly<Record<string, unknown>>): void {
    const given = Object.entries(values).filter(([, value]) => value !== undefined);
    changeHolders(given.map(([id, value]) => checked(this.#require(id), value)));
  }

  /** Sets the whole group of the holder `id` from one row of its source, or to null. */
  choose(id: string, row: SourceRow | null): void {
    changeHolders(
      this.#groupOf(id).holders.map((holder) => checked(holder, row && offeredValue(holder, row))),
    );
  }

  /** The row of its source that the group of the holder `id` now refers to. */
  chosenRow(id: string): SourceRow | undefined {
    return findChosenRow(this.#groupOf(id));
  }

  /** Holders without a default keep their values. */
  resetToDefaults(): void {
    const holders = this.holders.filter((holder) => holder.canBeDefault);
    changeHolders(holders.map((holder) => [holder, defaultContent(holder)]));
  }

  keepAsOriginal(): void {
    for (const holder of this.holders) holder.keepAsOriginal();
  }

  revert(): void {
    changeHolders(this.holders.map((holder) => [holder, stateOf(holder).original]));
  }

  validate(): SetError[] {
    // As on the server, the rules run only once every value is valid.
    const errors = findValueErrors(this.holders, this.groups);
    return errors.length > 0
      ? errors
      : [...this.#rules].flatMap((rule) => rule(this) ?? []).map(objectionError);
  }

  addRule(rule: SetRule): Unsubscribe {
    return subscribe(this.#rules, rule);
  }

  /** Asks `veto` before a change to any holder, for as long as that holder is in the set. */
  addVeto(veto: Veto): Unsubscribe {
    this.#watchAll();
    return subscribe(this.#vetoes, veto);
  }

  on<Name extends keyof ValueSetEvents>(
    name: Name,
    listener: (event: ValueSetEvents[Name]) => void,
  ): Unsubscribe {
    this.#watchAll();
    return this.#events.on(name, listener);
  }

  #watchAll(): void {
    this.#watched ??= new Map(this.holders.map((holder) => [holder, this.#watch(holder)]));
  }

  #watch(holder: Holder): Unsubscribe[] {
    return [
      holder.on("change", (event) => {
        this.#events.emit("change", event);
      }),
      holder.on("attribute", (event) => {
        this.#events.emit("attribute", event);
      }),
      holder.addVeto((change) => {
        for (const veto of [...this.#vetoes]) {
          const reason = veto(change);
          if (typeof reason === "string") return reason;
        }
        return undefined;
      }),
    ];
  }

  #require(id: string): Holder {
    const holder = this.#byId.get(id);
    if (holder) return holder;
    throw new RowgateError("BAD_INPUT", `The set has no holder "${id}".${suggest(id, this.#byId.keys())}`);
  }

  #groupOf(id: string): HolderGroup {
    const holder = this.#require(id);
    const group = this.groups.find(({ holders }) => holders.includes(holder));
    if (group?.source) return group;
    throw new RowgateError("BAD_INPUT", `"${id}" has no source to choose from.`);
  }
}

/** Checks one of several values, and names its holder in any error. */
function checked(holder: Holder, wire: unknown): [Holder, Content] {
  const value = attempt(() => holder.check(wire));
  if (!(value instanceof RowgateError)) return [holder, { value, isDefault: false }];
  if (value.code !== "REQUIRED") value.message = `${holder.title}: ${value.message}`;
  throw value;
}
