import { isUtf8 } from "node:buffer";
import type { Value } from "../../../values/value-type.js";
import { storedText, type Affinity } from "../values/affinity.js";
import { bytesOfText } from "../values/malformed-text.js";
import { byCell, type Codec, type Stored } from "./codec.js";
import { cellText } from "./text-codec.js";

export function cellBytes(cell: Stored): Buffer {
  if (typeof cell === "string") return bytesOfText(cell);
  return cell instanceof Uint8Array
    ? Buffer.from(cell.buffer, cell.byteOffset, cell.byteLength)
    : Buffer.from(cellText(cell));
}

const encode = (value: Value): Buffer => Buffer.from(value as string, "base64");

export function bytesCodec(affinity: Affinity): Codec {
  return {
    decode: (cell) => cellBytes(cell).toString("base64"),
    encode,
    // A text cell is served as its bytes, so a filter by those bytes must match the text too.
    ...byCell(encode, (value) => {
      const bytes = encode(value);
      const text = isUtf8(bytes) ? bytes.toString() : undefined;
      return text !== undefined && storedText(affinity, text) === text ? [bytes, text] : [bytes];
    }),
  };
}
