import { deflateSync, gzipSync } from "node:zlib";
import type { Canvas } from "./canvas.js";

const signature = Buffer.from("89504e470d0a1a0a", "hex");

export function encodePng({ width, height, pixels }: Canvas): Buffer {
  const header = Buffer.alloc(13);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  // Eight bits each of red, green and blue.
  header.set([8, 2], 8);

  // Each line starts with a zero, which says that it is not filtered.
  const stride = width * 3;
  const lines = Buffer.alloc((stride + 1) * height);
  for (let y = 0; y < height; y++) pixels.copy(lines, y * (stride + 1) + 1, y * stride, (y + 1) * stride);

  const data = deflateSync(lines, { level: 3 });
  return Buffer.concat([signature, chunk("IHDR", header), chunk("IDAT", data), chunk("IEND", Buffer.of())]);
}

function chunk(type: string, data: Buffer): Buffer {
  const bytes = Buffer.alloc(data.length + 12);
  bytes.writeUInt32BE(data.length);
  bytes.write(type, 4);
  data.copy(bytes, 8);
  // `zlib.crc32` came only with Node 20.15, but gzip ends with the same checksum and then a length.
  const gzipped = gzipSync(bytes.subarray(4, -4), { level: 0 });
  bytes.writeUInt32BE(gzipped.readUInt32LE(gzipped.length - 8), data.length + 8);
  return bytes;
}
