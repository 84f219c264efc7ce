/** Eight tables, so that eight bytes are taken at a time. Made on first use. */
let tables: Int32Array | undefined;

function makeTables(): Int32Array {
  const T = new Int32Array(8 * 256);
  for (let n = 0; n < 256; n++) {
    T[n] = n;
    for (let bit = 0; bit < 8; bit++) T[n] = (T[n] >>> 1) ^ (T[n] & 1 ? 0xedb88320 : 0);
  }
  for (let n = 256; n < T.length; n++) T[n] = (T[n - 256] >>> 8) ^ T[T[n - 256] & 255];
  return T;
}

/** ZIP's checksum of `bytes`, continuing from that of the bytes before them. */
export function crc32(bytes: Uint8Array, before = 0): number {
  const T = tables ??= makeTables(),
    view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let crc = ~before, at = 0;
  for (; at + 8 <= bytes.length; at += 8) {
    const a = view.getInt32(at, true) ^ crc, b = view.getInt32(at + 4, true);
    crc = T[1792 + (a & 255)] ^ T[1536 + (a >>> 8 & 255)] ^ T[1280 + (a >>> 16 & 255)] ^
      T[1024 + (a >>> 24)] ^
      T[768 + (b & 255)] ^ T[512 + (b >>> 8 & 255)] ^ T[256 + (b >>> 16 & 255)] ^ T[b >>> 24];
  }
  for (; at < bytes.length; at++) crc = (crc >>> 8) ^ T[(crc ^ bytes[at]) & 255];
  return ~crc;
}
