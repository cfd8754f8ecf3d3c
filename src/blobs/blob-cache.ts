import { LRUCache } from "lru-cache";
import { learnFacts, type BlobFacts } from "./blob-facts.js";
import { SpoolFull, type Spool, type SpoolFile } from "./spool.js";
import type { StoredBlob } from "./stored-blob.js";

declare module "../backend/backend.js" {
  interface Services {
    readonly blobCache: BlobCache;
  }
}

/** The user of a copy must release its file. */
interface BlobCopy {
  readonly facts: BlobFacts;
  readonly file: SpoolFile;
}

const idleMs = 60_000;

class TooSlow extends Error {}

/**
 * What is known of large blobs, and temporary copies of them. Nothing here can go stale: facts are
 * found by a version that the reader's own session gave, and a copy by the hash of its bytes.
 */
export class BlobCache {
  readonly #facts = new LRUCache<string, BlobFacts>({ max: 10_000 });
  readonly #histories = new LRUCache<string, "asked" | "too slow">({ max: 1000, ttl: idleMs });
  readonly #copying = new Map<string, Promise<unknown>>();
  readonly #files = new LRUCache<string, SpoolFile>({
    max: 64,
    ttl: idleMs,
    ttlAutopurge: true,
    updateAgeOnGet: true,
    dispose: (file) => {
      file.release();
    },
  });
  #closed = false;

  constructor(private readonly spool: Spool) {
    spool.reclaim = () => {
      for (const [hash, file] of this.#files.rentries() as Iterable<[string, SpoolFile]>) {
        if (!file.isShared) return this.#files.delete(hash);
      }
      return false;
    };
  }

  known(version: string | undefined): BlobFacts | undefined {
    return version === undefined ? undefined : this.#facts.get(version);
  }

  /** A copy that exists already. */
  kept(facts: BlobFacts | undefined): BlobCopy | undefined {
    const file = facts && this.#files.get(facts.tag);
    return file && { facts, file: file.share() };
  }

  /**
   * A copy for a client that reads a blob in parts, if that is worth it and the copy can be made before `until`,
   * a time of `performance.now()`.
   */
  async copyForParts(blob: StoredBlob, version: string, until: number): Promise<BlobCopy | undefined> {
    const history = this.#histories.get(version);
    // Copy only for a second part, which shows that the blob is not changing and that the client reads on.
    if (history === undefined) this.#histories.set(version, "asked");
    if (history !== "asked") return this.kept(this.known(version));
    try {
      const copy = await this.copyOf(blob, version, until);
      return copy instanceof SpoolFull ? undefined : copy;
    } catch (error) {
      if (!(error instanceof TooSlow)) throw error;
      this.#histories.set(version, "too slow");
      return undefined;
    }
  }

  async factsOf(blob: StoredBlob, version: string | undefined): Promise<BlobFacts> {
    return this.known(version) ?? this.#note(version, await learnFacts(blob.chunks()));
  }

  /** Returns the error, and does not throw it, if the temporary files are at their limit. */
  async copyOf(
    blob: StoredBlob,
    version: string | undefined,
    until = Infinity,
  ): Promise<BlobCopy | SpoolFull> {
    // A player asks for several ranges at once, and one copy serves them all.
    if (version !== undefined) while (this.#copying.has(version)) await this.#copying.get(version);
    const kept = this.kept(this.known(version));
    if (kept) return kept;
    const copying = this.#copy(blob, version, until);
    if (version !== undefined) {
      const done = (): boolean => this.#copying.delete(version);
      this.#copying.set(version, copying.then(done, done));
    }
    return copying;
  }

  /** Each file goes when its last user has finished. */
  close(): void {
    this.#closed = true;
    this.#files.clear();
  }

  async #copy(blob: StoredBlob, version: string | undefined, until: number): Promise<BlobCopy | SpoolFull> {
    let made: SpoolFile | undefined;
    try {
      const file = (made = await this.spool.create());
      file.reserve(blob.length);
      const keep = (chunk: Uint8Array): Promise<void> => {
        if (performance.now() > until) throw new TooSlow();
        return file.append(chunk);
      };
      const facts = this.#note(version, await learnFacts(blob.chunks(), keep));
      const twin = this.kept(facts);
      if (!twin && version !== undefined && !this.#closed) this.#files.set(facts.tag, file.share());
      return twin ?? { facts, file: file.share() };
    } catch (error) {
      if (error instanceof SpoolFull) return error;
      throw error;
    } finally {
      made?.release();
    }
  }

  #note(version: string | undefined, facts: BlobFacts): BlobFacts {
    if (version !== undefined) this.#facts.set(version, facts);
    return facts;
  }
}
