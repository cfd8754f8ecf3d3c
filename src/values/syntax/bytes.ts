import { expected } from "../value-error.js";

// Bytes pass through `atob` and `btoa` as strings of one character a byte: both exist in Node and in browsers.

export function bytesToBase64(bytes: Uint8Array): string {
  let characters = "";
  for (let start = 0; start < bytes.length; start += 8192) {
    characters += Reflect.apply(
      String.fromCharCode,
      undefined,
      bytes.subarray(start, start + 8192),
    ) as string;
  }
  return btoa(characters);
}

/** Whether `text` is the one spelling of some bytes: padded, with no spaces and no stray bits at the end. */
export function isBase64(text: string): boolean {
  if (text.length % 4 !== 0) return false;
  const stop = text.search(/[^A-Za-z0-9+/]/);
  return stop < 0 || (stop > 0 && /^(?:[AQgw]==|[AEIMQUYcgkosw048]=)$/.test(text.slice(stop - 1)));
}

/** PostgreSQL's `\x00ff`. */
export function hexToBase64(text: string): string {
  if (text.length % 2 !== 0 || /[^\da-f]/i.test(text.slice(2))) {
    throw expected("pairs of hexadecimal digits after \\x", text);
  }
  const bytes = new Uint8Array(text.length / 2 - 1);
  const digit = (index: number): number =>
    (text.charCodeAt(index) & 15) + (text.charCodeAt(index) > 57 ? 9 : 0);
  for (let index = 0; index < bytes.length; index++) {
    bytes[index] = digit(2 * index + 2) * 16 + digit(2 * index + 3);
  }
  return bytesToBase64(bytes);
}

/** libgda's form: `\\` is a backslash, `\ooo` a byte in octal, and all else stands for its own UTF-8 bytes. */
export function escapesToBase64(text: string): string {
  const bytes = new TextEncoder().encode(text);
  let length = 0;
  for (let index = 0; index < bytes.length; index++) {
    let byte = bytes[index] ?? 0;
    if (byte === 0x5c && bytes[++index] !== 0x5c) {
      const octal = String.fromCharCode(bytes[index] ?? 0, bytes[++index] ?? 0, bytes[++index] ?? 0);
      if (!/^[0-3][0-7]{2}$/.test(octal)) throw expected("\\\\ or \\000 to \\377 after each backslash", text);
      byte = parseInt(octal, 8);
    }
    bytes[length++] = byte;
  }
  return bytesToBase64(bytes.subarray(0, length));
}

export function base64ToEscapes(base64: string): string {
  const octal = (byte: string): string => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`;
  const bytes = atob(base64);
  // libgda reads text that is all white space as empty.
  if (!/[^ \n]/.test(bytes)) return bytes.replace(/[ \n]/g, octal);
  return bytes.replace(/[^\n -~]|\\/g, (byte) => (byte === "\\" ? "\\\\" : octal(byte)));
}
