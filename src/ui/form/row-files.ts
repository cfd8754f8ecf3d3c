import { bytesToBase64 } from "../../values/syntax/bytes.js";
import { apiError, errorInBody, unreachable } from "../api/api-error.js";
import type { Client } from "../api/client.js";
import { noteWrite } from "../api/row.js";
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

/** Streams a file into a blob. Unlike `fetch`, XMLHttpRequest tells how much has been sent. */
function uploadBlob(
  client: Client,
  id: string,
  file: Blob,
  onProgress: (fraction: number) => void,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("PUT", client.url(`blobs/${encodeURIComponent(id)}`));
    const headers = { ...client.headers, "content-type": "application/octet-stream" };
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    request.upload.onprogress = ({ loaded }) => {
      onProgress(loaded / file.size);
    };
    request.onerror = () => {
      reject(unreachable());
    };
    request.onload = () => {
      noteWrite();
      if (request.status < 300) resolve();
      else reject(errorInBody(request.status, request.responseText));
    };
    request.send(file);
  });
}
