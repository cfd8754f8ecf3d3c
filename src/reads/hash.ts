// Thirty bits of FNV-1a, which stay a small integer. Cursors hold them, so they must never change.
const basis = 0x811c9dc5;
const prime = 0x01000193;

export function hash(text: string): number {
  let state = basis;
  for (let index = 0; index < text.length; index++) state = Math.imul(state ^ text.charCodeAt(index), prime);
  return state >>> 2;
}

export function hashBytes(bytes: Uint8Array, count: number): number {
  let state = basis;
  for (let index = 0; index < count; index++) state = Math.imul(state ^ (bytes[index] ?? 0), prime);
  return state >>> 2;
}
