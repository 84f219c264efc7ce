import type { RunControls } from "@fermikit/blacs-grid";
import { ByteReader } from "./byte_reader.ts";
import { gunzipped, isGzip } from "./gzip.ts";
import { type Source, toChunkSource } from "./source.ts";

/**
 * Lends `use` a reader of the source, unpacked if it is gzipped, and closes the source afterwards.
 * `isPlain` vouches for files that only happen to start like gzip.
 */
export async function withBytes<T>(
  source: Source,
  use: (bytes: ByteReader, compressed: boolean) => Promise<T>,
  options: RunControls & { isPlain?: (head: Uint8Array) => boolean } = {},
): Promise<T> {
  const raw = new ByteReader(toChunkSource(source), options);
  let bytes = raw;
  try {
    const head = await raw.peek(16);
    if (isGzip(head) && !options.isPlain?.(head)) bytes = gunzipped(raw, options.signal);
    return await use(bytes, bytes !== raw);
  } finally {
    await bytes.close();
    await raw.close();
  }
}

/** A whole file, unpacked if it is gzipped. */
export function readBytes(
  source: Source,
  options: RunControls = {},
): Promise<{ name: string; bytes: Uint8Array }> {
  return withBytes(source, async (reader) => {
    return { name: reader.name, bytes: await reader.readUpTo(Uint8Array, Infinity) };
  }, options);
}
