import type { Model } from "../catalog/model.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { formatText, parseText } from "../values/codecs.js";
import { ValueError } from "../values/value-error.js";
import type { Value } from "../values/value-type.js";

// Version 1 is the base64url of the JSON list [1, type name, …the key's values as text].
const version = 1;

export type KeyValues = Readonly<Record<string, Value | null>>;

/** `texts` are the key's values by `formatText`. More may follow, to tell apart rows whose key holds NULL. */
export function encodeNodeId(model: Model, texts: readonly (string | null)[]): string {
  return Buffer.from(JSON.stringify([version, model.name, ...texts])).toString("base64url");
}

export function nodeIdOf(model: Model, key: KeyValues): string {
  const texts = model.key.map(({ name, type }) => {
    const value = key[name] ?? null;
    return value === null ? null : formatText(type, value);
  });
  return encodeNodeId(model, texts);
}

/** Undefined for a well-formed id that can name no row of `models`. */
export function decodeNodeId(
  argument: string,
  nodeId: string,
  findModel: (name: string) => Model | undefined,
): { readonly model: Model; readonly key: KeyValues } | undefined {
  const [foundVersion, name, ...texts] = parseList(nodeId);
  if (foundVersion !== version || typeof name !== "string" || texts.length === 0) {
    throw new RowgateError("BAD_INPUT", `In ${argument}: expected the unchanged nodeId of a row.`);
  }
  const model = findModel(name);
  if (model?.key.length !== texts.length) return undefined;
  const key: Record<string, Value> = {};
  for (const [index, column] of model.key.entries()) {
    const text = texts[index];
    if (typeof text !== "string") return undefined;
    try {
      key[column.name] = parseText(column.type, text);
    } catch (error) {
      if (error instanceof ValueError) return undefined;
      throw error;
    }
  }
  return { model, key };
}

function parseList(nodeId: string): unknown[] {
  const bytes = Buffer.from(nodeId, "base64url");
  try {
    const parsed: unknown = JSON.parse(bytes.toString());
    return Array.isArray(parsed) && bytes.toString("base64url") === nodeId ? parsed : [];
  } catch {
    return [];
  }
}
