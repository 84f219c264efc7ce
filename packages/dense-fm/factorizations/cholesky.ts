import type { RunControls } from "@fermikit/blacs-grid";
import type { Triangle } from "@fermikit/kernels";
import { mirrorTriangle } from "../elementwise/copy.ts";
import { NotPositiveDefiniteError } from "../errors.ts";
import { checkChoices, checkFinite, checkSquare } from "../matrix/_checks.ts";
import { isSerial } from "../matrix/_parts.ts";
import { inDouble } from "../matrix/_precision.ts";
import { keepTriangle } from "../matrix/_triangle.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import { invertTriangular, solveTriangular } from "../products/triangular.ts";
import { diagonalMagnitudes, lostCholeskyPivot } from "./_pivots.ts";
import { factorCholesky } from "./_right_looking.ts";
import { multiplyFactors } from "./_triangle_product.ts";

/** Which Cholesky factor is meant. */
export interface CholeskyOptions {
  /** The lower, A = L L†, by default; or the upper, A = U† U. */
  readonly triangle?: Triangle;
}

/**
 * Replaces a Hermitian positive definite matrix by its Cholesky factor. It reads one triangle and
 * zeroes the other.
 *
 * @throws {NotPositiveDefiniteError} With the index of the pivot, on every rank.
 *
 * @example
 * ```ts
 * import { choleskyInPlace, DenseMatrix } from "@fermikit/dense-fm";
 * import { assertEquals } from "@std/assert";
 *
 * const A = DenseMatrix.from([[4, 2], [2, 10]]);
 * choleskyInPlace(A);
 * assertEquals([...A.toColumnMajor()], [2, 1, 0, 3]);
 * ```
 */
export function choleskyInPlace(A: DenseMatrix, options: CholeskyOptions & RunControls = {}): void {
  const { triangle = "lower" } = options;
  checkChoices({ triangle });
  checkSquare("take the Cholesky factor", A);
  checkFinite("take the Cholesky factor", A, triangle);
  inDouble(A, (A) => {
    const mirrored = triangle === "upper" && !isSerial(A);
    if (mirrored) mirrorTriangle(A, { triangle: "upper" });
    checkedCholesky(A, "matrix", () => {
      return isSerial(A) ? A.kernels.potrf(triangle, A.local) : factorCholesky(A, options);
    });
    if (mirrored) mirrorTriangle(A);
    keepTriangle(A, triangle);
  });
}

/** Runs a factorization that returns its failing pivot or −1, and throws if A is not definite. */
export function checkedCholesky(A: DenseMatrix, role: string, factor: () => number): void {
  const diagonal = diagonalMagnitudes(A), failure = factor();
  const size = failure < 0 ? A.rows : failure;
  const lost = lostCholeskyPivot(diagonal, A.view({ rows: size, columns: size }));
  if (lost >= 0 || failure >= 0) {
    throw new NotPositiveDefiniteError(lost < 0 ? failure : lost, role);
  }
}

/** Replaces the Cholesky factor of A by A⁻¹, in both triangles. */
export function invertFromCholesky(factor: DenseMatrix, options: CholeskyOptions = {}): void {
  checkChoices({ triangle: options.triangle });
  inDouble(factor, (L) => {
    if (options.triangle === "upper") mirrorTriangle(L, { triangle: "upper" });
    invertTriangular(L);
    multiplyFactors(L, "cholesky");
    mirrorTriangle(L);
  });
}

/** B ← A⁻¹ B, from the Cholesky factor of A. */
export function solveCholesky(
  factor: DenseMatrix,
  B: DenseMatrix,
  options: CholeskyOptions = {},
): void {
  const { triangle = "lower" } = options, lower = triangle === "lower";
  solveTriangular(factor, B, { triangle, operation: lower ? "none" : "adjoint" });
  solveTriangular(factor, B, { triangle, operation: lower ? "adjoint" : "none" });
}
