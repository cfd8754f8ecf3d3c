/** How many bytes from the start `detectMimeType` can use. */
export const sniffLength = 4100;

/** The media type that a blob's first bytes show. */
export async function detectMimeType(bytes: Uint8Array): Promise<string> {
  const start = bytes.subarray(0, sniffLength);
  const { fileTypeFromBuffer } = await import("file-type");
  // A cut-off archive or document can make the detector throw; it is then of no known type.
  const found = await fileTypeFromBuffer(start).catch(() => undefined);
  if (found && found.mime !== "application/xml") return found.mime;
  const text = readText(start);
  if (text === undefined) return found?.mime ?? "application/octet-stream";
  const firstTag = /^\s*(?:(?:<\?[^>]*>|<!--[^>]*-->)\s*)*<(?:!doctype\s+)?(\w+)/i
    .exec(text)?.[1]
    ?.toLowerCase();
  if (firstTag === "svg") return "image/svg+xml";
  return firstTag === "html" ? "text/html" : (found?.mime ?? "text/plain");
}

function readText(bytes: Uint8Array): string | undefined {
  const isControl = (byte: number): boolean => byte < 9 || (byte > 13 && byte < 32 && byte !== 27);
  if (bytes.length === 0 || bytes.some(isControl)) return undefined;
  try {
    // With `stream`, a character that is cut off at the end of the sample is no error.
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes, { stream: bytes.length === sniffLength });
  } catch {
    return undefined;
  }
}
