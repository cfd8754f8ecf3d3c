import { StringDecoder } from "node:string_decoder";
import { fileError } from "../file-error.js";
import type { FileBytes } from "./file-bytes.js";
import { countLines } from "./count-lines.js";
import { detectEncoding } from "./detect-encoding.js";

/** A file's text, without its byte-order mark. */
export interface Text {
  readonly encoding: string;
  /** Enough of the start to tell how the file is laid out. */
  readonly sample: string;
  /** Whether the sample is all there is. */
  readonly isShort: boolean;
  chunks(): AsyncIterable<string>;
}

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

const sampleLength = 200_000;

export async function openText(source: FileBytes, givenEncoding: string | undefined): Promise<Text> {
  const encoding = await detectEncoding(source, givenEncoding);
  const createDecoder = await decoderFor(encoding);
  const chunks = (): AsyncIterable<string> => {
    const decoded = decode(source, createDecoder());
    return encoding.startsWith("utf") ? decoded : refuseUndecoded(decoded, encoding);
  };
  let sample = "";
  for await (const chunk of chunks()) if ((sample += chunk).length >= sampleLength) break;
  return { encoding, sample, isShort: sample.length < sampleLength, chunks };
}

async function decoderFor(encoding: string): Promise<() => Decoder> {
  if (encoding === "utf-8") return () => new StringDecoder("utf8");
  // Some releases of Node read Windows-1252 as Latin-1, which has no € or curly quotes.
  const { default: iconv } = await import("iconv-lite");
  const unknown = `The encoding ${JSON.stringify(encoding)} is not known. Give --encoding a name such as utf-8, utf-16le or windows-1252.`;
  if (/^(?:base64|hex)$/.test(encoding) || !iconv.encodingExists(encoding)) {
    throw fileError(unknown, { option: "encoding" });
  }
  return () => iconv.getDecoder(encoding, { stripBOM: false });
}

async function* decode(source: FileBytes, decoder: Decoder): AsyncIterable<string> {
  let isFirst = true;
  for await (const bytes of source.chunks()) {
    const text = decoder.write(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    yield isFirst && text.startsWith("\uFEFF") ? text.slice(1) : text;
    isFirst &&= text === "";
  }
  yield decoder.end() ?? "";
}

/** A code page has no U+FFFD of its own, so one stands for bytes that it lacks. */
async function* refuseUndecoded(chunks: AsyncIterable<string>, encoding: string): AsyncIterable<string> {
  let [line, last] = [1, ""];
  for await (const chunk of chunks) {
    const bad = chunk.indexOf("\uFFFD");
    line += countLines(bad < 0 ? chunk : chunk.slice(0, bad), last);
    if (bad >= 0) {
      throw fileError(`This line is not ${encoding}. Name the file's encoding with --encoding.`, {
        line,
        option: "encoding",
      });
    }
    last = chunk.slice(-1);
    yield chunk;
  }
}
