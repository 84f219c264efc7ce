import { maxExpanded } from "../_limits.ts";
import { FormatError } from "../format_error.ts";
import { ByteReader } from "./byte_reader.ts";
import { chunksOf, streamOf } from "./streams.ts";

/** Input goes in by small pieces, since each may come out a thousand times as large. */
const PIECE = 1 << 15;

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b && head[2] === 8;
}

/** The contents of a gzip stream, checked against its checksum and the limit on expansion. */
export async function* gunzip(
  name: string,
  compressed: AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  let taken = 0, given = 0;
  let sourceFailure: { error: unknown } | undefined;
  async function* pieces(): AsyncGenerator<Uint8Array> {
    try {
      for await (const chunk of compressed) {
        for (let at = 0; at < chunk.length; at += PIECE) {
          const piece = chunk.subarray(at, at + PIECE);
          taken += piece.length;
          yield piece;
        }
      }
    } catch (error) {
      sourceFailure = { error };
      throw error;
    }
  }
  const expanded = streamOf(pieces()).pipeThrough(new DecompressionStream("gzip"));
  try {
    for await (const chunk of chunksOf(expanded)) {
      given += chunk.length;
      if (given > maxExpanded(taken)) break;
      yield chunk;
    }
  } catch {
    if (sourceFailure) throw sourceFailure.error;
    throw new FormatError(
      name,
      "the compressed data is truncated or damaged, or in several gzip members, which need unpacking first",
    );
  }
  if (given > maxExpanded(taken)) {
    throw new FormatError(
      name,
      `${taken} compressed bytes expand beyond the limit of ${maxExpanded(taken)}, unpack it first`,
    );
  }
}

/** A reader of the contents of a gzipped file. The caller closes both. */
export function gunzipped(bytes: ByteReader, signal?: AbortSignal): ByteReader {
  const chunks = () => gunzip(bytes.name, bytes.rest());
  return new ByteReader({ name: bytes.name, chunks }, { signal });
}
