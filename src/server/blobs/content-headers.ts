import type { OutgoingHttpHeaders } from "node:http";

/** What a browser only shows. Its viewers for some of these do not work in a sandbox. */
const passive = /^(?:(?:image|audio|video)\/(?!.*xml)|application\/pdf$|text\/plain$)/;

/** Stored bytes are anybody's, so they must never run as a page of our origin. */
export function contentHeaders(mimeType: string): OutgoingHttpHeaders {
  return {
    "content-type": mimeType.startsWith("text/") ? `${mimeType}; charset=utf-8` : mimeType,
    "x-content-type-options": "nosniff",
    // A signed address must not pass to whatever a document links to.
    "referrer-policy": "no-referrer",
    ...(passive.test(mimeType)
      ? { "content-security-policy": "script-src 'none'" }
      : { "content-security-policy": "sandbox; default-src 'none'", "content-disposition": "attachment" }),
  };
}
