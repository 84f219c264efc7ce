import type { ChunkSource } from "../bytes/source.ts";
import type { ReadOptions } from "../types.ts";
import type { Parts } from "./_combine.ts";
import { type Contents, readContents } from "./_contents.ts";
export async function readFolder(
  files: readonly ChunkSource[],
  options: ReadOptions,
): Promise<Parts<Contents>> {
  if (files.length !== 1) throw new RangeError("Cannot read a folder yet");
  return { hamiltonian: await readContents(files[0], options) };
}
