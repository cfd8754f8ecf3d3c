import type { Caller } from "../backend/caller.js";
import { detectMimeType } from "../formats/mime-type.js";
import type { BlobAddress } from "./blob-address.js";
import type { BlobCache } from "./blob-cache.js";
import { learnFacts, type BlobFacts } from "./blob-facts.js";
import type { ByteRange } from "./blob-op.js";
import { chunksOf, gather } from "./byte-source.js";
import { SpoolFull } from "./spool.js";
import { findBlob, smallBlobLength, type StoredBlob } from "./stored-blob.js";

/** One version of a blob, which no later write changes. It must be released. */
interface HeldBlob {
  readonly facts: BlobFacts;
  /** The range that was chosen. */
  readonly chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  release(): void;
}

interface HeldLargeBlob extends HeldBlob {
  /** Settles when the chunks need their session no longer. */
  readonly needsSession?: Promise<void>;
}

/** Picks the bytes to read, once the blob's length and tag are known. */
type ChooseRange = (facts: BlobFacts) => ByteRange;

const whole: ChooseRange = ({ length }) => ({ start: 0, end: length });

/** Takes the bytes out of the database, so that their reader holds no connection and no lock, however slow it is. */
export async function holdBlob(caller: Caller, address: BlobAddress, choose = whole): Promise<HeldBlob> {
  const provider = caller.backend.providerOf(address.model);
  const options = { lifetime: caller.lifetime, identity: caller.identity, snapshot: true, fresh: true };
  // A small blob is not read as streaming work, or a page of pictures might have to queue behind exports.
  const bytes = await provider.read(options, async (session) => {
    const blob = await findBlob(caller, session, address);
    return blob.length <= smallBlobLength ? gather(blob.chunks()) : undefined;
  });
  if (bytes) {
    const facts = await learnFacts([bytes]);
    const { start, end } = choose(facts);
    return inMemory(facts, bytes.subarray(start, end));
  }
  return new Promise((resolve, reject) => {
    const reading = provider.read({ ...options, streaming: true }, async (session) => {
      const blob = await findBlob(caller, session, address);
      const held = await holdLarge(caller.backend.blobCache, blob, choose);
      // The request has already failed, so nobody else will release the blob.
      if (caller.lifetime.reason) held.release();
      caller.lifetime.throwIfEnded();
      resolve(held);
      await held.needsSession;
    });
    reading.catch(reject);
  });
}

function inMemory(facts: BlobFacts, bytes: Uint8Array): HeldBlob {
  return { facts, chunks: [bytes], release: () => undefined };
}

function inSession(blob: StoredBlob, facts: BlobFacts, choose: ChooseRange): HeldLargeBlob {
  let release = (): void => undefined;
  const needsSession = new Promise<void>((resolve) => (release = resolve));
  return { facts, chunks: blob.chunks(choose(facts)), release, needsSession };
}

async function holdLarge(cache: BlobCache, blob: StoredBlob, choose: ChooseRange): Promise<HeldLargeBlob> {
  const tag = await blob.guardedTag();
  if (tag)
    return inSession(
      blob,
      { length: blob.length, tag, mimeType: await detectMimeType(await blob.start()) },
      choose,
    );
  const version = await blob.version();
  const known = cache.known(version);
  const kept = cache.kept(known);
  if (known && !kept) {
    const range = choose(known);
    const size = range.end - range.start;
    if (size === 0 || (size <= smallBlobLength && (await blob.seeks()))) {
      return inMemory(known, await gather(blob.chunks(range)));
    }
  }
  const copy = kept ?? (await cache.copyOf(blob, version));
  if (!(copy instanceof SpoolFull)) {
    const { facts, file } = copy;
    return { facts, chunks: chunksOf(file, choose(facts)), release: file.release.bind(file) };
  }
  // There is no room for a copy, so read from the open snapshot, unless that would block writers.
  if (!blob.provider.readsLeaveWritersFree) throw copy;
  return inSession(blob, await cache.factsOf(blob, version), choose);
}
