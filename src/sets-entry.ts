// What "rowgate/sets" exports: the part of the library that also runs in a browser.
export { RowgateError, type ErrorCode } from "./errors/rowgate-error.js";
export { readSetSpec, writeSetSpec } from "./formats/set-spec.js";
export * from "./sets/index.js";
export * from "./values/index.js";
