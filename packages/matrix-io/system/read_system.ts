import { type Source, toChunkSource } from "../bytes/source.ts";
import type { ReadOptions, System } from "../types.ts";
import { combine } from "./_combine.ts";
import { readContents } from "./_contents.ts";
import { readFolder } from "./folder/_folder.ts";

/** The files of one problem. */
export interface SystemSources {
  /** The Hamiltonian; or, in a list, the named files of a folder that holds one run. */
  readonly hamiltonian: Source | readonly Source[];
  /** The overlap, if it is not the identity or in the Hamiltonian's file. */
  readonly overlap?: Source;
  /** The Hamiltonian of the second collinear spin. */
  readonly spinDown?: Source;
}

/**
 * Reads a Hamiltonian with its overlap and all that the files record. Formats are recognized by
 * content. The orders must agree; whether H is Hermitian and S definite is left to the solver.
 *
 * @throws {FormatError} If a file is damaged, ambiguous, beyond a limit or at odds with another.
 *
 * @example
 * ```ts
 * import { readSystem } from "@fermikit/matrix-io";
 * import { assertEquals } from "@std/assert";
 *
 * const file = "%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 -1.0\n";
 * const system = await readSystem({ hamiltonian: new Blob([file]) });
 * assertEquals([system.kind, system.size, system.spin], ["single", 2, "paired"]);
 * ```
 */
export async function readSystem(
  sources: SystemSources,
  options: ReadOptions = {},
): Promise<System> {
  const read = (source: Source | undefined, name: string) =>
    source === undefined ? undefined : readContents(toChunkSource(source, name), options);
  const found = Array.isArray(sources.hamiltonian)
    ? await readFolder(sources.hamiltonian.map((source) => toChunkSource(source)), options)
    : {
      hamiltonian: await readContents(
        toChunkSource(sources.hamiltonian as Source, "the Hamiltonian"),
        options,
      ),
    };
  const overlap = await read(sources.overlap, "the overlap");
  const spinDown = await read(sources.spinDown, "the spin-down Hamiltonian");
  return combine({ ...found, ...overlap && { overlap }, ...spinDown && { spinDown } }, options);
}
