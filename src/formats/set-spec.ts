export { readSetSpec } from "./set-spec-reader.js";
export { writeSetSpec } from "./set-spec-writer.js";
