// The script at /rowgate/form.js. A page without a bundler also gets the sets from it.
import { FormSource } from "./form/form-source.js";

export { RowgateError } from "../errors/rowgate-error.js";
export { readSetSpec } from "../formats/set-spec-reader.js";
export { Holder, ValueSet } from "../sets/index.js";
export * from "./form-entry.js";

FormSource.defaultEndpoint = import.meta.url.replace(/rowgate\/form\.js(?:\?.*)?$/, "graphql");
