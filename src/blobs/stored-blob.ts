import { createHash } from "node:crypto";
import type { Caller } from "../backend/caller.js";
import { asKey } from "../catalog/key-equality.js";
import type { Column, Locator, Model } from "../catalog/model.js";
import { refusal } from "../edits/refusal.js";
import { sniffLength } from "../formats/mime-type.js";
import type { BlobCell } from "../providers/blob-store.js";
import type { Provider } from "../providers/provider.js";
import type { Session } from "../providers/session.js";
import { rootAlias } from "../providers/statement.js";
import { ruleCondition } from "../reads/conditions.js";
import { encodeCell } from "../reads/cursor.js";
import { keyCondition, locatorCondition, locatorReferences } from "../reads/locate.js";
import { selectVisible } from "../reads/select.js";
import { allOf } from "../sql/conditions.js";
import type { Sql } from "../sql/sql.js";
import { mayReadBlob, noSuchBlob, nullBlob, type BlobAddress } from "./blob-address.js";
import type { ByteRange } from "./blob-op.js";
import { gather } from "./byte-source.js";

/** Up to this length, a blob is simply loaded whole. */
export const smallBlobLength = 1024 * 1024;

interface BlobLocation {
  readonly model: Model;
  readonly column: Column;
  readonly locator: Locator;
  /** The reader's rule. A configured key need not be unique, and must not lead to a hidden row. */
  readonly rule?: Sql;
}

/** A blob that one session has found, and that the caller may read. It is good while the session lasts. */
export class StoredBlob {
  readonly cell: BlobCell;

  constructor(
    readonly provider: Provider,
    readonly session: Session,
    private readonly location: BlobLocation,
    readonly length: number,
  ) {
    const { model, column, locator, rule } = location;
    this.cell = {
      model,
      column,
      condition: allOf([locatorCondition(provider.dialect, model, [locator]), rule]),
    };
  }

  async *chunks({ start, end }: ByteRange = { start: 0, end: this.length }): AsyncIterable<Uint8Array> {
    let count = 0;
    for await (const chunk of this.provider.blobs.chunks(this.session, this.cell, start, end)) {
      count += chunk.length;
      yield chunk;
    }
    if (count !== end - start) throw new RangeError("A blob changed its length while it was being read");
  }

  seeks(): Promise<boolean> {
    return this.provider.blobs.seeks(this.session, this.cell);
  }

  /** A tag that costs no read, for a large blob whose storage detects changes to it by itself. */
  async guardedTag(): Promise<string | undefined> {
    const { blobs } = this.provider;
    if (!blobs.guardsVersion || this.length <= smallBlobLength) return undefined;
    const version = await blobs.version(this.session, this.cell);
    return version && createHash("sha256").update(version).digest("hex");
  }

  /** The first bytes, as many as show the media type. */
  start(): Promise<Buffer> {
    return gather(this.chunks({ start: 0, end: Math.min(this.length, sniffLength) }));
  }

  /** A cache key that changes whenever the cell's bytes do. Undefined if the storage has none. */
  async version(): Promise<string | undefined> {
    // A transaction sees its own writes, which do not change the version and may yet be rolled back.
    if ("run" in this.session) return undefined;
    const version = await this.provider.blobs.version(this.session, this.cell);
    const { model, column, locator } = this.location;
    return (
      version && JSON.stringify([model.name, column.name, locator.map(encodeCell), this.length, version])
    );
  }
}

/** Refuses a blob that is hidden, gone or NULL. `fields` are those of the refusal. */
export async function findBlob(
  caller: Caller,
  session: Session,
  address: BlobAddress,
  fields?: readonly string[],
): Promise<StoredBlob> {
  if (!mayReadBlob(caller, address)) throw noSuchBlob(fields);
  const { model, column, key } = address;
  const provider = caller.backend.providerOf(model);
  const { dialect } = provider;
  const rule = ruleCondition(caller, model, "read");
  const [row, second] = await session.rows(
    selectVisible(caller, model, {
      list: [
        dialect.blobLength(column, dialect.reference(rootAlias, column.info)),
        ...locatorReferences(dialect, model),
      ],
      where: [keyCondition(dialect, asKey(model.table, model.key), key)],
      limit: 2,
    }),
  );
  if (!row) throw noSuchBlob(fields);
  if (second) throw refusal("TOO_MANY", `More than one ${model.name} has this key.`, fields);
  const [length = null, ...locator] = row;
  if (length === null) throw nullBlob(address, fields);
  return new StoredBlob(provider, session, { model, column, locator, rule }, Number(length));
}
