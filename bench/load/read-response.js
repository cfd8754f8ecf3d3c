const endOfHead = Buffer.from("\r\n\r\n");
const endOfLine = Buffer.from("\r\n");

/** The status and body of an HTTP response, or undefined while `bytes` holds only a part of it. */
export function readResponse(bytes) {
  const headLength = bytes.indexOf(endOfHead);
  if (headLength < 0) return undefined;
  const head = bytes.latin1Slice(0, headLength);
  const rest = bytes.subarray(headLength + endOfHead.length);
  const length = /\ncontent-length: *(\d+)/i.exec(head)?.[1];
  if (length !== undefined && rest.length < Number(length)) return undefined;
  const body = length === undefined ? joinChunks(rest) : rest;
  return body && { status: Number(head.slice(9, 12)), body };
}

function joinChunks(bytes) {
  const chunks = [];
  for (let at = 0; ;) {
    const lineEnd = bytes.indexOf(endOfLine, at);
    if (lineEnd < 0) return undefined;
    const size = parseInt(bytes.latin1Slice(at, lineEnd), 16);
    if (Number.isNaN(size)) throw new Error("The response has neither a length nor chunks.");
    const start = lineEnd + endOfLine.length;
    at = start + size + endOfLine.length;
    if (at > bytes.length) return undefined;
    if (size === 0) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
    chunks.push(bytes.subarray(start, start + size));
  }
}
