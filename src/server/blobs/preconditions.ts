import type { IncomingHttpHeaders } from "node:http";
import type { BlobFacts } from "../../blobs/blob-facts.js";
import { HttpError } from "../responses.js";

export function entityTag({ tag }: Pick<BlobFacts, "tag">): string {
  return `"${tag}"`;
}

/** Whether a header's list names the current value. `tag` is undefined when there is none. */
function names(header: string, tag: string | undefined, comparison: "strong" | "weak"): boolean {
  if (tag === undefined) return false;
  if (header.trim() === "*") return true;
  const listed: string[] = header.match(/(?:W\/)?"[^"]*"/g) ?? [];
  return listed.includes(tag) || (comparison === "weak" && listed.includes(`W/${tag}`));
}

/** The header whose condition is false, in the order of RFC 9110, section 13.2.2. */
export function failedCondition(
  headers: IncomingHttpHeaders,
  tag: string | undefined,
): "If-Match" | "If-None-Match" | undefined {
  const { "if-match": match, "if-none-match": noneMatch } = headers;
  if (match !== undefined && !names(match, tag, "strong")) return "If-Match";
  return noneMatch !== undefined && names(noneMatch, tag, "weak") ? "If-None-Match" : undefined;
}

export function preconditionFailed(header: string): HttpError {
  const message = `The blob is not as ${header} requires. It may have changed: read it again, then retry.`;
  return new HttpError(412, "CONFLICT", message);
}
