import type { Backend } from "../../backend/backend.js";
import { blobPath, needsSignedUrls, urlSecretOf } from "../../blobs/blob-url.js";
import type { Route } from "../exchange.js";
import { requireMethod } from "../responses.js";
import { receiveBlob } from "./receive-blob.js";
import { sendBlob } from "./send-blob.js";

/** A client that moves no byte for this long is cut off, so that it cannot keep a temporary file for ever. */
const idleTimeoutMs = 120_000;

export function blobRoutes(currentBackend: () => Backend): Route[] {
  warnOfMissingSecret(currentBackend());
  return [
    {
      name: "/blobs",
      matches: (path) => path.startsWith(blobPath),
      answer(exchange) {
        const { request, response, path } = exchange;
        requireMethod(request.method, ["GET", "HEAD", "PUT"]);
        response.setTimeout(idleTimeoutMs, () => response.destroy());
        const answer = request.method === "PUT" ? receiveBlob : sendBlob;
        return answer(exchange, currentBackend(), path.slice(blobPath.length));
      },
      drain() {
        currentBackend().blobCache.close();
      },
    },
  ];
}

function warnOfMissingSecret({ config, catalog, logger }: Backend): void {
  if (!needsSignedUrls(config) || urlSecretOf(config) !== undefined) return;
  const columns = [...catalog.models.values()].flatMap((model) => [...model.columns.values()]);
  if (!columns.some(({ type }) => type.kind === "Blob")) return;
  logger.warn(
    "Blob URLs are signed with a random key, so they work only on this process until it ends. To cure this, set auth.urlSecret.",
  );
}
