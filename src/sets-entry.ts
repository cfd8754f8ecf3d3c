// What "rowgate/sets" exports: the part of the library that also runs in a browser.
export { RowgateError, type ErrorCode } from "./errors/rowgate-error.js";
export { readSetSpec } from "./formats/set-spec-reader.js";
export { writeSetSpec } from "./formats/set-spec-writer.js";
export * from "./sets/index.js";
export { compareValues, fitValue, formatText, parseText, parseValue } from "./values/codecs.js";
export { ExactNumber, parseExactJson, stringifyExactJson } from "./values/exact-json.js";
export { JsonText } from "./values/json-text.js";
export { formatLibgdaText, parseLibgdaText } from "./values/libgda-text.js";
export { ValueError } from "./values/value-error.js";
export type {
  EnumType,
  ListType,
  Point,
  ScalarName,
  ScalarType,
  Value,
  ValueType,
} from "./values/value-type.js";
