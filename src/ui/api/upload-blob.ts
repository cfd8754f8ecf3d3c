import { errorInBody, unreachable } from "./api-error.js";
import type { Client } from "./client.js";
import { noteWrite } from "./row.js";

/** Streams a file into a blob. Unlike `fetch`, XMLHttpRequest tells how much has been sent. */
export function uploadBlob(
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
