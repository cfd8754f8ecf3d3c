import { takesGzip } from "../accept.js";
import type { Exchange, Route } from "../exchange.js";
import { requireMethod } from "../responses.js";
import { loadAsset } from "./assets.js";

/** The page loads only this server's own files, and no string can become markup except through Lit's templates. */
const contentSecurityPolicy = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' blob:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'self'",
  "require-trusted-types-for 'script'",
  "trusted-types lit-html",
].join("; ");

/** The data browser at `/`, and the form's script at `/rowgate/form.js`. Neither holds data, so neither needs a token. */
export function browserRoutes(): Route[] {
  return [
    { name: "/", matches: (path) => path === "/", answer: sendPage },
    {
      name: "/rowgate/{file}",
      matches: (path) => /^\/rowgate\/(?:form\.js|browser\.js|browser\.css|icon\.svg)$/.test(path),
      answer: (exchange) => sendAsset(exchange, exchange.path.slice("/rowgate/".length)),
    },
  ];
}

async function sendPage(exchange: Exchange): Promise<void> {
  const { request, response, search } = exchange;
  const asked = "originalUrl" in request ? String(request.originalUrl) : (request.url ?? "/");
  const last = asked
    .slice(0, asked.length - search.length)
    .split("/")
    .at(-1);
  // The page's addresses are relative, so under a prefix it needs the slash at the end.
  if (last) response.writeHead(308, { location: `./${last}/${search}` }).end();
  else await sendAsset(exchange, "index.html");
}

async function sendAsset({ request, response }: Exchange, name: string): Promise<void> {
  requireMethod(request.method, ["GET", "HEAD"]);
  const { contentType, etag, plain, gzipped } = await loadAsset(name);
  const headers = { etag, "cache-control": "no-cache" };
  response.appendHeader("vary", "accept-encoding");
  if (request.headers["if-none-match"]?.includes(etag)) {
    response.writeHead(304, headers).end();
    return;
  }
  const isGzipped = takesGzip(request.headers["accept-encoding"]);
  const body = isGzipped ? gzipped : plain;
  response.writeHead(200, {
    ...headers,
    ...(isGzipped && { "content-encoding": "gzip" }),
    "content-type": `${contentType}; charset=utf-8`,
    "content-length": body.length,
    "content-security-policy": contentSecurityPolicy,
    "referrer-policy": "no-referrer",
    "x-content-type-options": "nosniff",
  });
  response.end(body);
}
