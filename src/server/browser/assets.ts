import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { extname } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { RowgateError } from "../../errors/rowgate-error.js";

interface Asset {
  readonly contentType: string;
  readonly etag: string;
  readonly plain: Buffer;
  readonly gzipped: Buffer;
}

// The path goes through the package's root, so that it works from both src/ and dist/.
const folder = new URL("../../../dist/ui/public/", import.meta.url);

const contentTypes: Readonly<Record<string, string>> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

const loaded = new Map<string, Asset>();

/** A built file of the data browser, read when it is first asked for. */
export async function loadAsset(name: string): Promise<Asset> {
  const asset = loaded.get(name) ?? (await read(name));
  loaded.set(name, asset);
  return asset;
}

async function read(name: string): Promise<Asset> {
  const plain = await readFile(new URL(name, folder)).catch((cause: unknown) => {
    const message =
      "The data browser's files are missing: build them with `npm run build`. The API is at /graphql.";
    throw new RowgateError("NOT_FOUND", message, { cause });
  });
  return {
    contentType: contentTypes[extname(name)] ?? "application/octet-stream",
    etag: `W/"${createHash("sha256").update(plain).digest("base64url").slice(0, 22)}"`,
    plain,
    gzipped: await promisify(gzip)(plain),
  };
}
