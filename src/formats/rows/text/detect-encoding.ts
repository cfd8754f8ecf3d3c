import { isUtf8 } from "node:buffer";
import { fileError } from "../file-error.js";
import type { FileBytes } from "./file-bytes.js";
import { countLines } from "./count-lines.js";

// These patterns see one character for each byte.
const marks: readonly (readonly [RegExp, string])[] = [
  [/^\xEF\xBB\xBF/, "utf-8"],
  [/^\xFF\xFE\0\0/, "utf-32le"],
  [/^\0\0\xFE\xFF/, "utf-32be"],
  [/^\xFF\xFE/, "utf-16le"],
  [/^\xFE\xFF/, "utf-16be"],
];
const unmarked: typeof marks = [
  [/^(?:[^\0]\0){2}/, "utf-16le"],
  [/^(?:\0[^\0]){2}/, "utf-16be"],
];
const notText: typeof marks = [
  [/^PK[^ -~]{2}/, "a workbook or a zip archive. Save the sheet as CSV"],
  [/^\xD0\xCF.\xE0/, "a workbook. Save the sheet as CSV"],
  [/^[^ -~]\x8B/, "compressed with gzip. Unpack it first"],
  [/^SQLite format 3\0/, "a SQLite database. Use rowgate copy"],
];
/** Sequences of UTF-8 that text in Windows-1252 does not hold by chance. */
const surelyUtf8 = /[\xC2-\xC5\xD0\xD1][\x80-\xBF]|[\xE2-\xE9][\x80-\xBF]{2}|\xF0\x9F/;
/** Bytes that Windows-1252 lacks, and runs that its languages do not have but other scripts do. */
const notWestern =
  /[\x81\x8D\x8F\x90\x9D]|[\x80-\x84\x86-\x90\x98-\x9F\xA1-\xB6\xB8-\xFF]{4}|(?:[\x82\x83][^]){2}/;

const latin1 = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
const find = (known: typeof marks, start: string): string | undefined =>
  known.find(([pattern]) => pattern.test(start))?.[1];

/** A byte-order mark decides, then the option, then what XML declares, then the bytes of the whole file. */
export async function detectEncoding(source: FileBytes, given: string | undefined): Promise<string> {
  const start = await firstBytes(source);
  const kind = find(notText, start);
  if (kind) throw fileError(`The file is not text: it is ${kind}.`);
  const declared = /^<\?xml[^>]*\sencoding=["'](?!utf-?16)([\w.-]+)/i.exec(start)?.[1];
  const stated = find(marks, start) ?? given ?? find(unmarked, start) ?? declared;
  if (stated !== undefined && !/^utf-?8$/i.test(stated)) return stated.toLowerCase();
  if (await isAllUtf8(source)) return "utf-8";

  const { line, text, holdsUtf8, isWestern } = await inspect(source);
  if (stated === undefined && !holdsUtf8 && isWestern) return "windows-1252";
  const message =
    stated !== undefined || holdsUtf8
      ? "This line is not UTF-8, though the file is marked or written as UTF-8. Repair the line, or name the encoding with --encoding."
      : "The text is neither UTF-8 nor Windows-1252. Name its encoding with --encoding, such as windows-1251 or shift_jis.";
  throw fileError(message, { line, value: text, option: "encoding" });
}

async function firstBytes(source: FileBytes): Promise<string> {
  for await (const chunk of source.chunks()) return latin1(chunk.subarray(0, 200));
  return "";
}

/** Chunks that do not end inside a character of UTF-8. */
async function* wholeCharacters(source: FileBytes): AsyncIterable<Uint8Array> {
  let rest: Uint8Array = new Uint8Array();
  for await (const chunk of source.chunks()) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    const lead = bytes.subarray(-3).findLastIndex((byte) => byte >= 0xc0);
    const end = lead < 0 ? bytes.length : Math.max(0, bytes.length - 3) + lead;
    rest = bytes.subarray(end);
    yield bytes.subarray(0, end);
  }
  yield rest;
}

async function isAllUtf8(source: FileBytes): Promise<boolean> {
  for await (const bytes of wholeCharacters(source)) if (!isUtf8(bytes)) return false;
  return true;
}

/** Finds the first line that is not UTF-8, and what the rest of the file suggests. */
async function inspect(
  source: FileBytes,
): Promise<{ line: number; text: string | undefined; holdsUtf8: boolean; isWestern: boolean }> {
  const found = { line: 1, text: undefined as string | undefined, holdsUtf8: false, isWestern: true };
  let last = "";
  for await (const bytes of wholeCharacters(source)) {
    const chunk = latin1(bytes);
    found.isWestern &&= !notWestern.test(chunk);
    // A word is checked whole, since other code pages make a valid pair now and then.
    for (const { 0: word, index } of chunk.matchAll(/[\x80-\xFF]+/g)) {
      if (isUtf8(Buffer.from(word, "latin1"))) {
        found.holdsUtf8 ||= surelyUtf8.test(word);
      } else if (found.text === undefined) {
        found.line += countLines(chunk.slice(0, index), last);
        const before = chunk.slice(Math.max(0, index - 20), index).replace(/^[^]*[\r\n]/, "");
        const after = chunk.slice(index, index + 20).replace(/[\r\n][^]*/, "");
        found.text = Buffer.from(before + after, "latin1").toString();
      }
    }
    if (found.text === undefined) found.line += countLines(chunk, last);
    last = chunk.slice(-1);
  }
  return found;
}
