import { changeHolders } from "../../sets/change-holders.js";
import { isSameContent, stateOf, type Content } from "../../sets/holder-state.js";
import type { Holder } from "../../sets/holder.js";
import { apiError, problemsOf, type Problem } from "../api/api-error.js";
import type { Client } from "../api/client.js";
import { mayChange, type Model } from "../api/models.js";
import { readRow } from "../api/read-rows.js";
import { keyOf, type Row } from "../api/row.js";
import { writeRow, type Outcome } from "../api/write-rows.js";
import type { Entry } from "./entry.js";
import { inlineBytes, toBase64, uploadFile } from "./row-files.js";
import { Session, type SessionHost } from "./session.js";

/** A row of a model: a stored one, or a new one until it is saved. */
export class RowSession extends Session {
  override readonly keepsFiles = true;
  row: Row | undefined;

  constructor(
    private readonly client: Client,
    readonly model: Model,
    row: Row | undefined,
    host: SessionHost,
  ) {
    if (!row && !model.access.includes("INSERT"))
      throw apiError("FORBIDDEN", `You may not add rows to ${model.title}.`);
    super(model.row.copy(), host);
    this.layout = model.layout ?? undefined;
    if (row) this.#take(row, "all");
    else this.#allow(model.creatable, []);
  }

  override get action(): string | undefined {
    return !this.row ? "Create" : mayChange(this.model, "UPDATE") ? "Save" : undefined;
  }

  /** Reads the row again. What a person has typed stays, as a conflict if the stored value changed too. */
  async refresh(): Promise<void> {
    const { row } = this;
    if (!row) return;
    const fresh = await readRow(this.client, this.model, row.values);
    if (this.row === row) this.#take(fresh, "untouched");
    this.host.redraw();
  }

  /** A stored value may break its column's bounds, and must not block saving other changes. */
  protected override ownErrors(): readonly Problem[] {
    const matters = (id: string): boolean =>
      this.row ? this.entryOf(id)?.isChanged === true : this.model.creatable.includes(id);
    return super.ownErrors().filter(({ fields }) => fields.length === 0 || fields.some(matters));
  }

  protected override async check(): Promise<readonly Problem[]> {
    return this.row && !this.hasChanged ? [] : (await this.#write(true)).problems;
  }

  protected override async commit(): Promise<readonly Problem[]> {
    const large = this.#largeFiles();
    const before = this.row;
    if (
      !before ||
      this.entries.some((entry) => entry.isChanged && !(large.includes(entry) && entry.stored))
    ) {
      const { row, problems } = await this.#write(false);
      if (problems.length > 0 || this.hasConflict) return problems;
      const files = large.map((entry) => [entry, entry.file] as const);
      if (row) this.#take(row, "all");
      else this.#forget();
      for (const [entry, file] of files) if (file) entry.attach(file);
      this.cancelCheck();
    }
    const problems: Problem[] = [];
    for (const entry of large) problems.push(...(await this.#upload(entry, before)));
    return problems;
  }

  /** The row was saved, and the role cannot read it back: a new row's form is ready for the next. */
  #forget(): void {
    if (this.row) this.keepAsOriginal();
    else this.reset();
  }

  async #upload(entry: Entry, before: Row | undefined): Promise<readonly Problem[]> {
    const { id, nullable } = entry.holder;
    let problems: Problem[] = [];
    try {
      await uploadFile(this.client, entry, () => {
        this.host.redraw();
      });
      entry.file = undefined;
    } catch (error) {
      problems = problemsOf(error).map(({ code, message }) => ({
        code,
        fields: [id],
        message: `The file was not saved, but any other change was. ${message}`,
      }));
      // The cell was set to an empty blob only to receive the upload, so restore its NULL.
      if (this.row && nullable && !before?.blobs[id]) {
        const changes = new Map([[id, { value: null, isDefault: false }]]);
        await writeRow(this.client, this.model, { original: this.row.values, changes, dryRun: false });
      }
    }
    await this.refresh();
    this.cancelCheck();
    return problems;
  }

  /** Files that do not fit into the edit itself. Only a row that can be read back and updated can take an upload. */
  #largeFiles(): Entry[] {
    const { readable, updatable, rowField } = this.model;
    let room = inlineBytes;
    return this.entries.filter(({ file, holder: { id } }) => {
      if (!file || rowField === null || !readable.includes(id) || !updatable.includes(id)) return false;
      if (file.size > room) return true;
      room -= file.size;
      return false;
    });
  }

  async #write(dryRun: boolean): Promise<Outcome> {
    const large = this.#largeFiles();
    const changes = new Map<string, Content>();
    // A picker sets all of a composite key, of which the server may preset a part.
    const writable = this.row ? this.model.updatable : this.model.creatable;
    const isSent = ({ id, isChanged }: Holder): boolean => isChanged && writable.includes(id);
    for (const entry of this.entries) {
      if (!entry.file) {
        for (const holder of entry.holders.filter(isSent)) changes.set(holder.id, stateOf(holder).content);
      } else if (!large.includes(entry) || !entry.stored) {
        changes.set(entry.holder.id, {
          value: large.includes(entry) ? "" : await toBase64(entry.file),
          isDefault: false,
        });
      }
    }
    const outcome = await writeRow(this.client, this.model, { original: this.row?.values, changes, dryRun });
    if (outcome.problems[0]?.code !== "CONFLICT") return outcome;
    await this.refresh();
    return this.hasConflict ? { problems: [] } : outcome;
  }

  /** Makes `row` the originals, and the values of all entries or of those that a person has not changed. */
  #take(row: Row, which: "all" | "untouched"): void {
    const contentOf = (id: string): Content => ({ value: row.values[id] ?? null, isDefault: false });
    for (const entry of this.entries) {
      const { holders } = entry;
      const isKept = which === "untouched" && entry.isChanged;
      const moved = holders.some(
        (holder) => !isSameContent(holder, stateOf(holder).original, contentOf(holder.id)),
      );
      for (const holder of holders) stateOf(holder).original = contentOf(holder.id);
      entry.stored = row.blobs[entry.holder.id];
      entry.isInConflict =
        isKept && !entry.file && holders.some(({ isChanged }) => isChanged) && (moved || entry.isInConflict);
      if (isKept || (which === "untouched" && !moved)) continue;
      entry.draft = entry.file = undefined;
      entry.isTouched = false;
      changeHolders(holders.map((holder) => [holder, contentOf(holder.id)]));
    }
    this.row = row;
    if (which === "all")
      this.#allow(mayChange(this.model, "UPDATE") ? this.model.updatable : [], this.model.readable);
  }

  #allow(writable: readonly string[], readable: readonly string[]): void {
    for (const holder of this.set.holders) {
      const readOnly = !writable.includes(holder.id);
      const hidden =
        this.model.row.get(holder.id)?.hidden === true || (readOnly && !readable.includes(holder.id));
      holder.configure({ readOnly, hidden });
    }
  }

  get key(): Row["values"] | undefined {
    return this.row && keyOf(this.model, this.row.values);
  }
}
