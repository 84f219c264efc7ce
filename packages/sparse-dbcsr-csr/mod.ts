/**
 * Sparse matrices: block-sparse ones on a process grid, with their filtered product, and
 * compressed rows (CSR), with conversions between the two.
 *
 * ```ts
 * import { BlockLayout, blocksFromCsr, csrFromDense, multiply, trace } from "@fermikit/sparse-dbcsr-csr";
 * import { assertEquals } from "@std/assert";
 *
 * const csr = csrFromDense([[2, 1, 0], [1, 2, 0], [0, 0, 3]]);
 * const A = blocksFromCsr(csr, new BlockLayout([2, 1]), { symmetry: "symmetric" });
 * assertEquals(trace(multiply(A, A, { threshold: 1e-10 })).re, 19);
 * ```
 *
 * @module
 */

export * from "./csr/mod.ts";

export { type Block, BlockMatrix } from "./matrix/block_matrix.ts";
export type { BlockForm, BlockMatrixOptions, Symmetry } from "./matrix/form.ts";
export { type BlockAxis, BlockLayout, type BlockLayoutOptions } from "./matrix/layout.ts";
export type { BlockIndex, BlockStorage, BlockValues } from "./storage/storage.ts";

export { convert, untransposeBlocks } from "./transform/convert.ts";
export {
  type JoinedMatrix,
  type JoinOptions,
  makeDense,
  makeUndense,
} from "./transform/dense_blocks.ts";
export { reblock, type ReblockOptions, redistribute } from "./transform/redistribute.ts";
export { distribute, type DistributeOptions, replicate } from "./transform/replicate.ts";
export { desymmetrize, symmetrize } from "./transform/symmetry.ts";
export {
  adjoint,
  type AdjointOptions,
  transpose,
  type TransposeOptions,
} from "./transform/transpose.ts";

export { add, type AddOptions, addToDiagonal, scale } from "./algebra/add.ts";
export { dot, trace } from "./algebra/dot.ts";
export { norm, type NormKind } from "./algebra/norm.ts";
export {
  type ExtremeEigenvalues,
  extremeEigenvalues,
  type ExtremeEigenvaluesOptions,
  gershgorinBounds,
  type SpectrumBounds,
} from "./algebra/spectrum.ts";
export {
  filterBlocks,
  truncate,
  type TruncateOptions,
  type Truncation,
} from "./algebra/truncate.ts";
export { scaleColumns, scaleRows } from "./algebra/scale_lines.ts";
export { diagonal, multiplyVector } from "./algebra/vectors.ts";
export { multiply, type MultiplyOptions } from "./product/multiply.ts";

export type { RowDistribution } from "./conversion/csr_pattern.ts";
export {
  blocksToCsr,
  CsrMapping,
  type CsrMappingOptions,
  entryMask,
} from "./conversion/csr_mapping.ts";
export { type Cp2kCsrOptions, encodeCp2kCsr } from "./conversion/cp2k.ts";
export { entriesOnPattern } from "./conversion/entries_on_pattern.ts";
export { blocksFromCsr } from "./conversion/from_csr.ts";
export { type SparsitySummary, sparsitySummary } from "./conversion/sparsity.ts";
