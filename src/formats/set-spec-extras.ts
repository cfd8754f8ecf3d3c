import { unicodeEscape } from "../values/syntax/json-string.js";
import { scalarNames, type ValueType } from "../values/value-type.js";
import { replaceUnfit, textElement } from "./xml/write-xml.js";
import { childrenNamed, faultAt, type XmlElement } from "./xml/xml-element.js";

/**
 * The properties that libgda's format lacks. Each is written as `<attribute
 * name="rowgate:NAME">JSON</attribute>`, which libgda keeps without reading. Names are only ever added, and a
 * reader ignores those that it does not know.
 */
export interface Extras {
  type?: ValueType;
  /** As `formatText` writes it, like `value`. */
  default?: string;
  databaseDefault?: boolean;
  isDefault?: boolean;
  readOnly?: boolean;
  hidden?: boolean;
  /** On the first parameter of a group. */
  source?: SourceExtras;
  /** In place of a `<gda_value>` that libgda would fail on. */
  value?: string;
  // The remaining fields replace attributes whose text XML cannot hold.
  id?: string;
  title?: string;
  description?: string;
  plugin?: string;
}

export interface SourceExtras {
  name: string;
  shown: readonly string[];
  /** The columns' types; absent if the model does not list its columns. */
  types?: readonly ValueType[];
  /** False if the rows are in a database. */
  hasRows: boolean;
}

type Check = (value: unknown) => boolean;

const isString: Check = (value) => typeof value === "string";
const isBoolean: Check = (value) => typeof value === "boolean";
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const oneOf =
  (...allowed: readonly unknown[]): Check =>
  (value) =>
    allowed.includes(value);
const between =
  (least: number, most: number): Check =>
  (value) =>
    typeof value === "number" && Number.isInteger(value) && value >= least && value <= most;
const shape =
  (checks: Readonly<Record<string, Check>>): Check =>
  (value) =>
    typeof value === "object" &&
    value !== null &&
    Object.entries(checks).every(([key, check]) => check(Reflect.get(value, key)));

const isScalarType = shape({
  kind: oneOf(...scalarNames),
  maxLength: optional(between(0, Infinity)),
  precision: optional(between(0, Infinity)),
  // A value is padded to its scale, so a spec must not be able to ask for any length.
  scale: optional(between(-16_383, 16_383)),
  bits: oneOf(undefined, 16, 32),
  zoned: optional(isBoolean),
});
const isEnumType = shape({
  kind: oneOf("Enum"),
  name: isString,
  description: optional(isString),
  values: listOf(shape({ name: isString, label: isString })),
});
const isItemType: Check = (value) => isScalarType(value) || isEnumType(value);
const isListType = shape({ kind: oneOf("List"), item: isItemType });
const isType: Check = (value) => isItemType(value) || isListType(value);

const checks: Readonly<Record<keyof Extras, Check>> = {
  type: isType,
  default: isString,
  databaseDefault: isBoolean,
  isDefault: isBoolean,
  readOnly: isBoolean,
  hidden: isBoolean,
  source: shape({
    name: isString,
    shown: listOf(isString),
    types: optional(listOf(isType)),
    hasRows: isBoolean,
  }),
  value: isString,
  id: isString,
  title: isString,
  description: isString,
  plugin: isString,
};

export function readExtras(parameter: XmlElement): Extras {
  const extras: Record<string, unknown> = {};
  const elements = childrenNamed(parameter, "attribute");
  for (const [name, check] of Object.entries(checks)) {
    const element = elements.find(({ attributes }) => attributes.name === `rowgate:${name}`);
    if (!element) continue;
    extras[name] = parseOrUndefined(element.text);
    if (!check(extras[name]))
      throw faultAt(element, `The attribute "rowgate:${name}" does not hold JSON of the right shape.`);
  }
  return extras;
}

function parseOrUndefined(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

/** Leaves out what is undefined or false. */
export function writeExtras(extras: Extras): string[] {
  return Object.entries(extras)
    .filter(([, value]) => value !== undefined && value !== false)
    .map(([name, value]) =>
      textElement(
        "attribute",
        { name: `rowgate:${name}` },
        replaceUnfit(JSON.stringify(value), unicodeEscape),
      ),
    );
}
