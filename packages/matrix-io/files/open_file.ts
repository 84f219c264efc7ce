import { closeSync, openSync, readSync, type Stats, statSync } from "node:fs";
import type { ChunkSource } from "../bytes/source.ts";
import { FormatError } from "../format_error.ts";
import { breathe } from "./_breathe.ts";
import { reasonOf } from "./_system_error.ts";

const CHUNK = 1 << 18;

/** Runs a call to the file system, and words its failure as one to read `path`. */
export function reading<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new FormatError(path, reasonOf(error));
  }
}

export function statOf(path: string): Stats {
  return reading(path, () => statSync(path));
}

/**
 * A file or pipe as a source for any reader. It is open only while it is being read.
 *
 * @throws {FormatError} If it is missing or a folder.
 */
export function openFile(path: string): ChunkSource {
  const stats = statOf(path);
  if (stats.isDirectory()) throw new FormatError(path, "it is a folder, name a file in it");
  const size = stats.isFile() ? stats.size : undefined;
  return {
    name: path,
    size,
    async *chunks(start = 0, end = size ?? Infinity): AsyncGenerator<Uint8Array> {
      const descriptor = reading(path, () => openSync(path, "r"));
      try {
        const buffer = new Uint8Array(Math.min(CHUNK, end - start));
        for (let at = start; at < end;) {
          const wanted = Math.min(buffer.length, end - at),
            position = size === undefined ? null : at;
          const count = reading(path, () => readSync(descriptor, buffer, 0, wanted, position));
          if (count === 0) return;
          at += count;
          yield buffer.subarray(0, count);
          await breathe();
        }
      } finally {
        closeSync(descriptor);
      }
    },
  };
}
