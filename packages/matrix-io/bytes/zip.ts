// The members of a ZIP archive as streams, found through its central directory. The platform
// inflates them; unlike a library's unzip, this holds no member whole and verifies checksums.

import { MAX_LINE } from "../_limits.ts";
import { FormatError } from "../format_error.ts";
import { crc32 } from "./_crc32.ts";
import { ByteReader } from "./byte_reader.ts";
import { gunzip } from "./gzip.ts";
import type { ChunkSource } from "./source.ts";

const END = 0x06054b50,
  END_64_LOCATOR = 0x07064b50,
  DIRECTORY_ENTRY = 0x02014b50,
  LOCAL = 0x04034b50;
const STORED = 0, DEFLATED = 8, IN_ZIP_64 = 0xffffffff;

interface Entry {
  readonly method: number;
  readonly crc: number;
  /** The lengths unpacked and packed, and where the local header is. */
  readonly places: number[];
}

export function isZip(words: Int32Array): boolean {
  return words[0] === LOCAL;
}

function damaged(archive: ChunkSource): FormatError {
  return new FormatError(archive.name, "the ZIP archive is truncated or damaged");
}

async function readRange(archive: ChunkSource, start: number, length: number): Promise<DataView> {
  if (start < 0 || start + length > archive.size! || length > MAX_LINE) throw damaged(archive);
  const reader = new ByteReader({
    ...archive,
    size: length,
    chunks: () => archive.chunks(start, start + length),
  });
  try {
    return new DataView((await reader.readArray(Uint8Array, length, "the ZIP directory")).buffer);
  } finally {
    await reader.close();
  }
}

async function readDirectory(archive: ChunkSource): Promise<DataView> {
  const length = Math.min(archive.size!, 66_000),
    tail = await readRange(archive, archive.size! - length, length);
  let at = length - 22;
  while (at >= 0 && tail.getUint32(at, true) !== END) at--;
  if (at < 0) throw damaged(archive);
  if (at < 20 || tail.getUint32(at - 20, true) !== END_64_LOCATOR) {
    return readRange(archive, tail.getUint32(at + 16, true), tail.getUint32(at + 12, true));
  }
  const end = await readRange(archive, Number(tail.getBigUint64(at - 12, true)), 56);
  return readRange(archive, Number(end.getBigUint64(48, true)), Number(end.getBigUint64(40, true)));
}

function openMember(
  archive: ChunkSource,
  name: string,
  { method, crc, places }: Entry,
): ChunkSource {
  const [size, packedSize, headerAt] = places;
  async function* packed(): AsyncGenerator<Uint8Array> {
    const local = await readRange(archive, headerAt, 30);
    const start = headerAt + 30 + local.getUint16(26, true) + local.getUint16(28, true);
    if (local.getUint32(0, true) !== LOCAL || start + packedSize > archive.size!) {
      throw damaged(archive);
    }
    yield* archive.chunks(start, start + packedSize);
  }
  async function* stored(): AsyncGenerator<Uint8Array> {
    let sum = 0;
    for await (const chunk of packed()) {
      sum = crc32(chunk, sum);
      yield chunk;
    }
    if (sum !== crc) throw damaged(archive);
  }
  // Deflated data between gzip's header and trailer, so that the platform checks it as it inflates.
  async function* asGzip(): AsyncGenerator<Uint8Array> {
    yield Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255);
    yield* packed();
    yield new Uint8Array(Int32Array.of(crc, size).buffer);
  }
  if (method === DEFLATED) return { name, chunks: () => gunzip(name, asGzip()) };
  if (method !== STORED) {
    throw new FormatError(name, `ZIP method ${method} is not supported, save it with NumPy`);
  }
  if (packedSize > archive.size!) throw damaged(archive);
  return { name, size: packedSize, chunks: stored };
}

/** The members of an archive of known size, by name. Each is read from start to end. */
export async function openZip(archive: ChunkSource): Promise<Map<string, ChunkSource>> {
  const directory = await readDirectory(archive), members = new Map<string, ChunkSource>();
  const short = (at: number): number => directory.getUint16(at, true);
  for (let at = 0, next; at < directory.byteLength; at = next) {
    if (at + 46 > directory.byteLength || directory.getUint32(at, true) !== DIRECTORY_ENTRY) {
      throw damaged(archive);
    }
    const extraAt = at + 46 + short(at + 28), extraEnd = extraAt + short(at + 30);
    next = extraEnd + short(at + 32);
    if (next > directory.byteLength) throw damaged(archive);
    const places = [24, 20, 42].map((offset) => directory.getUint32(at + offset, true));
    // Extra field 1 has the 64-bit value of each of these that did not fit.
    for (let field = extraAt; field + 4 <= extraEnd; field += 4 + short(field + 2)) {
      for (let k = 0, p = field + 4; short(field) === 1 && k < 3 && p + 8 <= extraEnd; k++) {
        if (places[k] !== IN_ZIP_64) continue;
        places[k] = Number(directory.getBigUint64(p, true));
        p += 8;
      }
    }
    const name = new TextDecoder().decode(new Uint8Array(directory.buffer, at + 46, short(at + 28)))
      .replace(/\p{C}/gu, "?");
    const entry = { method: short(at + 10), crc: directory.getInt32(at + 16, true), places };
    members.set(name, openMember(archive, `${archive.name} (${name})`, entry));
  }
  return members;
}
