/**
 * Projects a saved density matrix into a new basis or geometry, as the starting guess for the next
 * calculation.
 *
 * - {@linkcode projectDensityFile} goes from one of Ergo's density files to another.
 * - {@linkcode projectDense} and {@linkcode projectSparse} take plain matrices from any program.
 * - The readers, {@linkcode buildBasis} and the overlap integrals are the steps between.
 *
 * @example A hydrogen molecule whose bond has stretched
 * ```ts
 * import { buildBasis, prepareProjection, projectSparse, readBasisSet, readXyz } from "@fermikit/density-projection";
 * import { csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const basisSet = await readBasisSet(new Blob(["H S\n 0.4 1.0"]));
 * const shellsAt = async (bond: number) => buildBasis(await readXyz(new Blob([`2\n\nH 0 0 0\nH 0 0 ${bond}`])), basisSet);
 *
 * const saved = { shells: await shellsAt(0.74), densities: [csrFromDense([[0.597, 0.597], [0.597, 0.597]])] };
 * const guess = projectSparse(prepareProjection(saved, { shells: await shellsAt(0.8), electrons: [2] }));
 * assertAlmostEquals(guess.electrons, 2, 1e-9);
 * ```
 *
 * @module
 */

export type { Atom } from "./basis/atom.ts";
export {
  type BasisSet,
  buildBasis,
  type BuildBasisOptions,
  type Contraction,
  type ElementBasis,
} from "./basis/basis_set.ts";
export type { Position, Shell } from "./basis/shell.ts";
export type { ErgoDensity, ErgoStorage } from "./formats/_ergo_layout.ts";
export type { TextOptions } from "./formats/_rows.ts";
export { readBasisSet } from "./formats/read_basis_set.ts";
export { readErgoDensity } from "./formats/read_ergo_density.ts";
export { writeErgoDensity, type WriteErgoOptions } from "./formats/write_ergo_density.ts";
export { readXyz } from "./formats/xyz.ts";
export { crossOverlapMatrix, overlapMatrix, type OverlapOptions } from "./integrals/overlap.ts";
export {
  projectDensityFile,
  type ProjectFileOptions,
  type ProjectFileResult,
} from "./project_density_file.ts";
export type { ChargeState } from "./projection/_electrons.ts";
export { projectDense, type ProjectionOptions } from "./projection/dense.ts";
export {
  prepareProjection,
  type ProjectionProblem,
  type ProjectionTarget,
} from "./projection/problem.ts";
export type { ProjectionMethod, ProjectionReport, ProjectionResult } from "./projection/result.ts";
export { projectSparse } from "./projection/sparse.ts";
export type { SparseProjectionOptions } from "./projection/sparse_options.ts";
