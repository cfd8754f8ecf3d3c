import type { ValueType } from "../../../values/value-type.js";
import type { ColumnNotes } from "../values/native.js";
import { booleanCodec } from "./boolean-codec.js";
import { bytesCodec } from "./bytes-codec.js";
import type { Codec } from "./codec.js";
import { dateCodec } from "./date-codec.js";
import { numberCodec } from "./number-codec.js";
import { numericCodec } from "./numeric-codec.js";
import { textCodec } from "./text-codec.js";
import { timeCodec } from "./time-codec.js";
import { uuidCodec } from "./uuid-codec.js";

export function codecFor(type: ValueType, notes: ColumnNotes): Codec {
  switch (type.kind) {
    case "Int":
    case "BigInt":
    case "Float":
      return numberCodec(type.kind, notes.affinity);
    case "Numeric":
      return numericCodec(type.scale ?? 0, notes.affinity);
    case "Boolean":
      return booleanCodec(notes);
    case "Date":
    case "DateTime":
      return dateCodec(type.kind, notes);
    case "Time":
      return timeCodec;
    case "Binary":
    case "Blob":
      return bytesCodec(notes.affinity);
    case "UUID":
      return uuidCodec(notes);
    default:
      return textCodec(type, notes);
  }
}
