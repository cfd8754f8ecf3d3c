import { RawJson } from "./raw-json.js";

/** Valid JSON kept as text, so that its numbers keep their digits. */
export class JsonText extends RawJson {
  // Exists only for the compiler, which would otherwise take an `ExactNumber` for a `JsonText`.
  declare private readonly brand: "JsonText";
}
