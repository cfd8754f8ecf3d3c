import { createHash } from "node:crypto";
import type { Exchange } from "./exchange.js";

interface Page {
  readonly html: Buffer;
  readonly etag: string;
}

/** The page holds all its scripts, styles, fonts and workers, and the policy lets it reach only this server. */
const contentSecurityPolicy = [
  "default-src 'none'",
  "script-src 'unsafe-inline' blob:",
  "style-src 'unsafe-inline'",
  "img-src data:",
  "font-src data:",
  "worker-src blob:",
  "connect-src 'self'",
  "base-uri 'none'",
  "frame-ancestors 'self'",
].join("; ");

const defaultQuery = `# Press Ctrl+Space for suggestions.
{
  dataModels {
    name
  }
}
`;

let page: Promise<Page> | undefined;

export async function sendGraphiql({ request, response }: Exchange): Promise<void> {
  const { html, etag } = await (page ??= render());
  const headers = { etag, "cache-control": "no-cache" };
  response.appendHeader("vary", "accept");
  if (request.headers["if-none-match"]?.includes(etag)) {
    response.writeHead(304, headers).end();
    return;
  }
  response.writeHead(200, {
    ...headers,
    "content-type": "text/html; charset=utf-8",
    "content-length": html.length,
    "content-security-policy": contentSecurityPolicy,
    "x-content-type-options": "nosniff",
  });
  response.end(html);
}

/** Loaded on first use, as the page is nine megabytes. */
async function render(): Promise<Page> {
  const { renderGraphiQL } = await import("@graphql-yoga/render-graphiql");
  const html = Buffer.from(renderGraphiQL({ title: "Rowgate", defaultQuery, shouldPersistHeaders: false }));
  return { html, etag: `"${createHash("sha256").update(html).digest("base64url").slice(0, 22)}"` };
}
