import { chunksOf } from "./streams.ts";

/** The contents of a file. A `File` is a `Blob` that brings its name. */
export type Bytes = Uint8Array | Blob | ReadableStream<Uint8Array>;

/** Contents with a name, which appears in messages and tells a file's role in a folder. */
export interface NamedBytes {
  /** The name or path. */
  readonly name: string;
  /** The contents. */
  readonly data: Bytes;
}

/** A file that is read on demand. */
export interface ChunkSource {
  /** The name or path. */
  readonly name: string;
  /** The length in bytes. Without it, the source is read once, from start to end. */
  readonly size?: number;
  /** The bytes from `start` up to `end`. A chunk need only last until the next is asked for. */
  chunks(start?: number, end?: number): AsyncIterable<Uint8Array>;
}

/** Anything that can be read. */
export type Source = Bytes | NamedBytes | ChunkSource;

const CHUNK = 1 << 18;

/** Any source in the one form that the readers use. */
export function toChunkSource(source: Source, fallbackName = "the input"): ChunkSource {
  if (typeof source !== "object" || source === null) {
    throw new TypeError(
      `Cannot read a ${typeof source}: pass bytes, a Blob or a stream, ` +
        `or give a path to a function of "@fermikit/matrix-io/files"`,
    );
  }
  if ("chunks" in source) return source;
  const name = "name" in source ? source.name : fallbackName;
  const data = "data" in source ? source.data : source;
  if (data instanceof Uint8Array) {
    return {
      name,
      size: data.length,
      async *chunks(start = 0, end = data.length): AsyncGenerator<Uint8Array> {
        for (let at = start; at < end; at += CHUNK) {
          yield data.subarray(at, Math.min(at + CHUNK, end));
        }
      },
    };
  }
  if ("getReader" in data) return { name, chunks: () => chunksOf(data) };
  return { name, size: data.size, chunks: (from, to) => chunksOf(data.slice(from, to).stream()) };
}
