import type { Config } from "../../config/config.js";
import { RowgateError } from "../../errors/rowgate-error.js";

export interface DocumentReference {
  readonly query?: string | null;
  readonly documentId?: string | null;
  readonly extensions?: Readonly<Record<string, unknown>> | null;
}

const texts = new WeakMap<object, ReadonlySet<string>>();

/** The text that a client asks to run. With `trustedDocuments`, it names one by id, or sends its exact text. */
export function documentText(
  { trustedDocuments }: Config,
  { query, documentId, extensions }: DocumentReference,
): string {
  if (!trustedDocuments) {
    if (!query) throw new RowgateError("BAD_INPUT", 'The request has no "query".');
    return query;
  }
  const persisted = extensions?.persistedQuery as { sha256Hash?: unknown } | null | undefined;
  const id = documentId ?? persisted?.sha256Hash;
  const byId =
    typeof id === "string" && Object.hasOwn(trustedDocuments, id) ? trustedDocuments[id] : undefined;
  if (byId !== undefined) return byId;
  let known = texts.get(trustedDocuments);
  if (!known) texts.set(trustedDocuments, (known = new Set(Object.values(trustedDocuments))));
  if (query && known.has(query)) return query;
  throw new RowgateError(
    "FORBIDDEN",
    'This server runs only its trusted documents. Name one with "documentId".',
  );
}
