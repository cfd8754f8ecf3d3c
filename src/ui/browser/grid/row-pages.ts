import { messageOf } from "../../api/api-error.js";
import type { Client } from "../../api/client.js";
import type { Model } from "../../api/models.js";
import { countRows, readPage, type Page, type PageRange, type RowQuery } from "../../api/read-rows.js";
import type { Row } from "../../api/row.js";

const keptPages = 40;

/** The rows of one query by position. It reads the pages that are in view, one request at a time. */
export class RowPages {
  /** Undefined until the server has counted, which may take longer than the first page. */
  total: number | undefined;
  failure: string | undefined;
  readonly #size: number;
  readonly #pages = new Map<number, Page & { readonly version: number }>();
  readonly #closed = new AbortController();
  /** Pages of an earlier version stay in view until they have been read again. */
  #version = 0;
  #wanted: readonly number[] = [0];
  #isReading = false;
  #isCounting = false;
  /** A lower bound on the number of rows, from the pages that have been read. */
  #seen = 0;

  constructor(
    private readonly client: Client,
    private readonly model: Model,
    readonly query: RowQuery,
    private readonly onChange: () => void,
  ) {
    this.#size = Math.min(100, model.maxPageSize);
    this.refresh();
  }

  get isLoaded(): boolean {
    return this.#pages.size > 0;
  }

  get length(): number {
    return this.total ?? this.#seen;
  }

  get warning(): string | undefined {
    return this.#wanted.flatMap((number) => this.#pages.get(number)?.warnings ?? [])[0];
  }

  at(position: number): Row | undefined {
    return this.#pages.get(Math.floor(position / this.#size))?.rows[position % this.#size];
  }

  /** Asks for these positions first, and then for half a page on either side. */
  want(first: number, last: number): void {
    const pageOf = (position: number): number =>
      Math.floor(Math.max(0, Math.min(position, this.length - 1)) / this.#size);
    const shown = Array.from(
      { length: pageOf(last) - pageOf(first) + 1 },
      (_, index) => pageOf(first) + index,
    );
    this.#wanted = [...shown, pageOf(last + this.#size / 2), pageOf(first - this.#size / 2)];
    void this.#read();
  }

  refresh(): void {
    this.#version++;
    this.failure = undefined;
    void this.#read();
    void this.#count();
  }

  close(): void {
    this.#closed.abort();
  }

  #current(number: number): Page | undefined {
    const page = this.#pages.get(number);
    return page?.version === this.#version ? page : undefined;
  }

  /** A neighbour's cursor is as quick at any depth, which an offset is not. */
  #rangeOf(number: number): PageRange {
    const after = this.#current(number - 1)?.endCursor;
    const before = this.#current(number + 1)?.startCursor;
    if (after) return { first: this.#size, after };
    if (before && number > 0 && this.model.access.includes("CURSOR_BACKWARD"))
      return { last: this.#size, before };
    return { first: this.#size, offset: number * this.#size };
  }

  /** Reads one page at a time, always for the latest position, because dragging the scroll bar passes thousands. */
  async #read(): Promise<void> {
    const number = this.#wanted.find((one) => !this.#current(one));
    if (number === undefined || this.#isReading || this.failure !== undefined) return;
    const version = this.#version;
    const range = this.#rangeOf(number);
    this.#isReading = true;
    try {
      const page = await readPage(this.client, this.model, { query: this.query, range }, this.#closed.signal);
      this.#keep(number, { ...page, version });
    } catch (error) {
      this.failure = messageOf(error);
    }
    if (this.#closed.signal.aborted) return;
    this.#isReading = false;
    this.onChange();
    await this.#read();
  }

  #keep(number: number, page: Page & { readonly version: number }): void {
    const end = number * this.#size + page.rows.length;
    this.#pages.set(number, page);
    this.#seen = page.hasNextPage ? Math.max(this.#seen, end + 1) : end;
    // The last page also gives the total, so the grid does not wait for rows that were deleted meanwhile.
    if (!page.hasNextPage && (page.rows.length > 0 || number === 0)) this.total = end;
    else if (!page.hasNextPage) void this.#count();
    for (const other of this.#pages.keys()) {
      if (this.#pages.size > keptPages && !this.#wanted.includes(other)) this.#pages.delete(other);
    }
  }

  async #count(): Promise<void> {
    const version = this.#version;
    if (this.#isCounting) return;
    this.#isCounting = true;
    // Without a count, as after a timeout, the grid grows as it is scrolled.
    this.total = await countRows(this.client, this.model, this.query, this.#closed.signal).catch(
      () => this.total,
    );
    if (this.#closed.signal.aborted) return;
    this.#isCounting = false;
    this.onChange();
    if (version !== this.#version) await this.#count();
  }
}
