/**
 * Dense real and complex matrices, dealt in blocks to a grid of ranks, and their linear algebra:
 * products, Cholesky, LU and QR factors, inverses and the Hermitian eigenproblem.
 *
 * Every function takes both scalars, any block sizes, and views. Without a grid, a matrix lives on
 * this thread and the kernels work on it directly.
 *
 * @example The density matrix of the lowest level
 * ```ts
 * import { DenseMatrix, diagonalizeInPlace, multiply } from "@fermikit/dense-fm";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { vectors } = diagonalizeInPlace(DenseMatrix.from([[0, -1], [-1, 0]]));
 * const occupied = vectors.view({ columns: 1 });
 * const P = multiply(occupied, occupied, { right: "adjoint", alpha: 2 });
 * assertAlmostEquals(P.get(0, 1).re, 1);
 * ```
 *
 * @module
 */

export { DenseMatrix } from "./matrix/dense_matrix.ts";
export type { Axis, IndexMap } from "./matrix/index_map.ts";
export type { ColumnMajor, MatrixOptions, Region, Variation } from "./matrix/options.ts";
export { ConvergenceError, NotPositiveDefiniteError, SingularMatrixError } from "./errors.ts";

export { add, adjoint, copy, mirrorTriangle, transpose } from "./elementwise/copy.ts";
export type { AddOptions, CopyOptions, MirrorOptions } from "./elementwise/copy.ts";
export * from "./elementwise/copy_between_grids.ts";
export * from "./elementwise/norms.ts";
export * from "./elementwise/scale.ts";
export * from "./elementwise/traces.ts";

export * from "./products/multiply.ts";
export * from "./products/triangular.ts";

export { choleskyInPlace, invertFromCholesky, solveCholesky } from "./factorizations/cholesky.ts";
export type { CholeskyOptions } from "./factorizations/cholesky.ts";
export * from "./factorizations/lu.ts";
export * from "./factorizations/pseudo_inverse.ts";
export * from "./factorizations/qr.ts";
export * from "./eigen/diagonalize.ts";
