import { bytesToBase64 } from "../../values/syntax/bytes.js";
import { apiError } from "../api/api-error.js";
import type { Client } from "../api/client.js";
import { uploadBlob } from "../api/upload-blob.js";
import type { Entry } from "./entry.js";

/** Files up to this size in all travel inside the edit, so that the save is one transaction. */
export const inlineBytes = 4 * 1024 * 1024;

export async function toBase64(file: Blob): Promise<string> {
  return bytesToBase64(new Uint8Array(await file.arrayBuffer()));
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

export async function uploadFile(client: Client, entry: Entry, onProgress: () => void): Promise<void> {
  const { file, stored } = entry;
  if (!file || !stored)
    throw apiError("FORBIDDEN", "You may not read the saved row, so it cannot take an upload.");
  try {
    await uploadBlob(client, stored.id, file, (fraction) => {
      entry.progress = fraction;
      onProgress();
    });
  } finally {
    entry.progress = undefined;
  }
}
