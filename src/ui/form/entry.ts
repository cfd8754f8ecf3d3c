import { RowgateError } from "../../errors/rowgate-error.js";
import { changeHolders } from "../../sets/change-holders.js";
import type { HolderGroup } from "../../sets/groups.js";
import { attempt, defaultContent, stateOf, type Content } from "../../sets/holder-state.js";
import type { Holder } from "../../sets/holder.js";
import type { StoredBlob } from "../api/row.js";

let entryCount = 0;

/** One place in a form: a holder, or the holders of a composite key, and what a person is doing to it. */
export class Entry {
  /** Unique in the page, for labels. */
  readonly domId = `entry-${++entryCount}`;
  /** What is typed, in whatever form its editor keeps it. It may not be a value yet. */
  draft: unknown;
  /** A required entry is not marked invalid before a person has been to it. */
  isTouched = false;
  stored: StoredBlob | undefined;
  /** Chosen for a row's blob, and not read until it is sent. */
  file: Blob | undefined;
  /** How much of `file` has been uploaded. */
  progress: number | undefined;
  /** Somebody else changed the value too. Theirs is now the original. */
  isInConflict = false;
  #isWriting = false;

  constructor(
    readonly holder: Holder,
    readonly group: HolderGroup,
    readonly onChange: (entry: Entry) => void,
  ) {}

  get holders(): readonly Holder[] {
    return this.group.holders;
  }

  get isChanged(): boolean {
    const isMistyped = this.draft !== undefined && this.error !== undefined;
    return this.file !== undefined || isMistyped || this.holders.some(({ isChanged }) => isChanged);
  }

  get error(): RowgateError | undefined {
    return this.holders.find(({ error }) => error)?.error;
  }

  get isRequired(): boolean {
    return this.holders.some(({ nullable, isDefault }) => !nullable && !isDefault);
  }

  get canBeNull(): boolean {
    return this.holders.some(({ nullable }) => nullable);
  }

  /** Takes what a person typed. If `read` or the holder refuses it, the typing stays and the entry is invalid. */
  type(draft: unknown, read: () => unknown): void {
    this.#write(draft, () => {
      const value = read();
      if (value === null) this.#clear();
      else this.holder.setValue(value);
    });
  }

  /** One value for each holder. */
  choose(read: (holder: Holder, index: number) => unknown): void {
    this.#assign((holder, index) => ({ value: holder.check(read(holder, index)), isDefault: false }));
  }

  /** Attaches a file to upload. The holder gets a placeholder value, so that it is not NULL. */
  attach(file: Blob, draft?: unknown): void {
    this.#write(draft, () => {
      this.holder.setValue("");
      this.file = file;
    });
  }

  /** In a composite key, one NULL is enough for it to refer to nothing. */
  setToNull(): void {
    this.choose(({ nullable, value }) => (nullable ? null : value));
  }

  setToDefault(): void {
    this.#assign(defaultContent);
  }

  revert(): void {
    this.isInConflict = false;
    this.#assign((holder) => stateOf(holder).original);
    this.isTouched = false;
  }

  /** When the editor loses the focus, replaces valid typing with the value's canonical spelling. */
  settle(): void {
    if (!this.error && !this.file) this.draft = undefined;
  }

  /** Called for each change to a holder, whether this entry or other code made it. */
  follow(): void {
    if (this.#isWriting) return;
    this.draft = this.file = undefined;
    this.onChange(this);
  }

  /** Empties the entry: sets NULL, or goes back to the default that it began at. */
  #clear(): void {
    const { holder } = this;
    if (stateOf(holder).original.isDefault && (holder.original === null || !holder.nullable))
      holder.setToDefault();
    else holder.setValue(null);
  }

  #assign(contentOf: (holder: Holder, index: number) => Content): void {
    this.#write(undefined, () => {
      changeHolders(this.holders.map((holder, index) => [holder, contentOf(holder, index)]));
    });
  }

  #write(draft: unknown, work: () => void): void {
    this.draft = draft;
    this.file = undefined;
    this.isTouched = this.#isWriting = true;
    try {
      const refusal = attempt(work);
      if (refusal instanceof RowgateError) this.holder.invalidate(refusal);
    } finally {
      this.#isWriting = false;
    }
    this.onChange(this);
  }
}
