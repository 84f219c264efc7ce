import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import type { Source } from "../bytes/source.ts";
import { FormatError } from "../format_error.ts";
import type { FileFacts, ReadOptions, SpinKind } from "../types.ts";
import { factsOf, readContents } from "./_contents.ts";
import { checkCp2kWhole } from "./_cp2k_whole.ts";
import { atGamma, couplesCells } from "./_layout.ts";
import { settleTriangles } from "./_triangle.ts";

/** The options of {@linkcode readMatrix}. */
export interface ReadMatrixOptions extends ReadOptions {
  /** Which matrix to take from a file that has several. The default is the first Hamiltonian. */
  readonly part?: "hamiltonian" | "overlap" | "spin-down";
}

/** A matrix with what its file records. */
export interface MatrixFile extends FileFacts {
  /** Both triangles. */
  matrix: CsrMatrix;
  /** The spin treatment that the file declares. */
  spin?: SpinKind;
}

/**
 * Reads one matrix, square or not, from a file of any format. A periodic model is taken at Γ.
 *
 * @throws {FormatError} If the file is damaged, ambiguous or beyond a limit.
 *
 * @example
 * ```ts
 * import { readMatrix } from "@fermikit/matrix-io";
 * import { assertEquals } from "@std/assert";
 *
 * const file = "%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 -1.5D0\n";
 * const { matrix } = await readMatrix(new Blob([file]));
 * assertEquals([...matrix.values], [-1.5, -1.5]);
 * ```
 */
export async function readMatrix(
  source: Source,
  options: ReadMatrixOptions = {},
): Promise<MatrixFile> {
  const stored = await readContents(source, options);
  if (options.triangle !== "keep" && !/_R_\d+/.test(stored.name)) checkCp2kWhole(stored);
  const file = settleTriangles(stored, options, "keep"), { name, layout } = file;
  const facts = factsOf(file), { part = "hamiltonian" } = options;
  if (layout.kind === "k-points") {
    throw new FormatError(name, `it holds ${layout.points.length} k-points, not one matrix`);
  }
  if (layout.kind === "periodic" && couplesCells(layout)) {
    facts.notes.push(`${name} holds a periodic model, which was taken at Γ`);
  }
  const { hamiltonians: [up, down], overlap } = layout.kind === "periodic"
    ? atGamma(layout)
    : layout;
  const matrix = { "hamiltonian": up, "overlap": overlap, "spin-down": down }[part];
  if (!matrix) throw new FormatError(name, `it has no part "${part}"`);
  if (down && !options.part) facts.notes.push(`${name} holds two spins; the first was taken`);
  const { spin } = file.header;
  return { ...facts, ...spin && { spin }, matrix };
}
