import type { Caller } from "../backend/caller.js";
import type { Model } from "../catalog/model.js";
import { needsSignedUrls } from "./url-keys.js";
import { signBlobUrl } from "./url-signature.js";

export const blobPath = "/blobs/";

/** With no request to tell where the server is, and no `publicUrl`, it is relative to the root. */
export function blobUrl(caller: Caller, model: Model, id: string, baseUrl: string | undefined): string {
  const { config } = caller.backend;
  const url = (baseUrl ?? config.publicUrl?.replace(/\/$/, "") ?? "") + blobPath + id;
  return needsSignedUrls(config) ? `${url}?signature=${signBlobUrl(caller, model, id)}` : url;
}
