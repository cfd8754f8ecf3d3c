export { compareValues, fitValue, formatText, parseText, parseValue } from "./codecs.js";
export { ExactNumber, parseExactJson, stringifyExactJson } from "./exact-json.js";
export { JsonText } from "./json-text.js";
export { formatLibgdaText, parseLibgdaText } from "./libgda-text.js";
export { ValueError } from "./value-error.js";
export type { EnumType, ListType, Point, ScalarName, ScalarType, Value, ValueType } from "./value-type.js";
