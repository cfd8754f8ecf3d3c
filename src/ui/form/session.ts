import type { Unsubscribe } from "../../sets/emitter.js";
import type { Holder } from "../../sets/holder.js";
import type { ValueSet } from "../../sets/value-set.js";
import { problemsOf, type Problem } from "../api/api-error.js";
import { Entry } from "./entry.js";

export interface SessionHost {
  /** A value changed. */
  changed(entry: Entry): void;
  /** The holders, or their groups, changed. */
  rearranged(): void;
  redraw(): void;
}

const checkDelayMs = 300;

/** The editing of one set, with no server. Subclasses add the server for a row and for a query's parameters. */
export class Session {
  entries: readonly Entry[] = [];
  /** The server's refusals of the current values. */
  problems: readonly Problem[] = [];
  /** Why the last save failed, if the cause was not the values. */
  failure: string | undefined;
  isBusy = false;
  /** The configured layout. */
  layout: string | undefined;
  /** Whether a blob can be uploaded, and so need not be read into its holder. */
  readonly keepsFiles: boolean = false;
  #subscriptions: Unsubscribe[] = [];
  #timer: ReturnType<typeof setTimeout> | undefined;
  #version = 0;

  constructor(
    readonly set: ValueSet,
    protected readonly host: SessionHost,
  ) {
    this.#arrange();
  }

  /** The words on the button that submits, if there is one. */
  get action(): string | undefined {
    return undefined;
  }

  get hasChanged(): boolean {
    return this.entries.some(({ isChanged }) => isChanged);
  }

  get isValid(): boolean {
    return this.errors.length === 0 && !this.hasConflict;
  }

  get hasConflict(): boolean {
    return this.entries.some(({ isInConflict }) => isInConflict);
  }

  get errors(): readonly Problem[] {
    return [...this.ownErrors(), ...this.problems];
  }

  entryOf(id: string): Entry | undefined {
    return this.entries.find(({ holders }) => holders.some((holder) => holder.id === id));
  }

  /** Listens to the set, which may outlive the form, only while the form is in a page. */
  watch(): void {
    const follow = ({ holder }: { holder: Holder }): void => this.entryOf(holder.id)?.follow();
    const rearrange = (): void => {
      this.#arrange();
      this.host.rearranged();
    };
    this.stop();
    this.#arrange();
    this.#subscriptions = [
      this.set.on("change", follow),
      this.set.on("add", rearrange),
      this.set.on("remove", rearrange),
      this.set.on("attribute", (event) => {
        if (event.name === "source" || event.name === "hidden") rearrange();
        else if (event.name === "error" && event.holder.isValid) follow(event);
        else this.host.redraw();
      }),
    ];
  }

  stop(): void {
    for (const unsubscribe of this.#subscriptions.splice(0)) unsubscribe();
    this.cancelCheck();
  }

  reset(): void {
    for (const entry of this.entries) {
      if (entry.isChanged) entry.revert();
      entry.isTouched = false;
    }
    this.failure = undefined;
    this.host.redraw();
  }

  keepAsOriginal(): void {
    this.set.keepAsOriginal();
    for (const entry of this.entries) entry.isInConflict = false;
  }

  /** Resolves to whether the values were accepted. */
  async submit(): Promise<boolean> {
    if (this.isBusy) return false;
    for (const entry of this.entries) entry.isTouched = true;
    this.cancelCheck();
    this.problems = [];
    this.failure = undefined;
    this.isBusy = this.isValid;
    this.host.redraw();
    if (!this.isBusy) return false;
    try {
      this.problems = await this.commit();
      return this.problems.length === 0 && !this.hasConflict;
    } catch (error) {
      this.failure = problemsOf(error)
        .map(({ message }) => message)
        .join(" ");
      return false;
    } finally {
      this.isBusy = false;
      this.host.redraw();
    }
  }

  protected ownErrors(): readonly Problem[] {
    return this.set.validate();
  }

  /** Asks the server what it would refuse. */
  protected check(): Promise<readonly Problem[]> {
    return Promise.resolve([]);
  }

  protected commit(): Promise<readonly Problem[]> {
    return this.check();
  }

  protected cancelCheck(): void {
    clearTimeout(this.#timer);
    this.#version++;
  }

  #arrange(): void {
    this.entries = this.set.groups.flatMap((group) => {
      const [first] = group.holders;
      const isSame = (entry: Entry): boolean =>
        entry.holder === first &&
        entry.holders.length === group.holders.length &&
        entry.group.source?.model === group.source?.model;
      return first ? (this.entries.find(isSame) ?? new Entry(first, group, this.#onChange)) : [];
    });
  }

  readonly #onChange = (entry: Entry): void => {
    // Errors on other fields stay visible until the server has checked again.
    this.problems = this.problems.filter(
      ({ fields }) => fields.length > 0 && !entry.holders.some(({ id }) => fields.includes(id)),
    );
    this.cancelCheck();
    this.#timer = setTimeout(() => void this.#checkNow(), checkDelayMs);
    this.host.changed(entry);
  };

  async #checkNow(): Promise<void> {
    const version = this.#version;
    if (this.isBusy || this.ownErrors().length > 0) return;
    // Ignore a check that gets no answer: saving will report the cause.
    const problems = await this.check().catch(() => []);
    if (version !== this.#version) return;
    this.problems = problems;
    this.host.redraw();
  }
}
