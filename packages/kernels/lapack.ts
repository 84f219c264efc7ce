import type { Triangle } from "./kernels.ts";
import type { View } from "./view.ts";

/** Whole decompositions by the system's LAPACK. All of them overwrite their input. */
export interface Lapack {
  /** The rising eigenvalues of a Hermitian A, and unless told otherwise its eigenvectors, in A. */
  eigh(triangle: Triangle, A: View, values: Float64Array, vectors?: boolean): void;

  /**
   * As `eigh`, for A x = λ B x with x† B x = 1. B becomes its Cholesky factor.
   * Returns −1, or the index of the first pivot of B that is not positive.
   */
  generalizedEigh(
    triangle: Triangle,
    A: View,
    B: View,
    values: Float64Array,
    vectors?: boolean,
  ): number;

  /** The rising eigenvalues of a real tridiagonal matrix, in `diagonal`, and its eigenvectors. */
  tridiagonalEigh(diagonal: Float64Array, offDiagonal: Float64Array, Z: View): void;

  /** The thin decomposition A = U diag(values) Vh, with falling values. */
  svd(A: View, values: Float64Array, U: View, Vh: View): void;

  /**
   * Minimizes ‖A X − B‖ for a tall or square A, and leaves X in the first rows of B. Directions
   * weaker than `rcond` (by default the machine precision) are dropped. Returns the rank.
   */
  leastSquares(A: View, B: View, rcond?: number): number;

  /** The eigenvalues of a general square matrix, as interleaved real and imaginary parts. */
  eigenvalues(A: View): Float64Array;
}

/** An iteration inside LAPACK did not converge. */
export class LapackError extends Error {
  /** The routine that failed. */
  readonly routine: string;
  /** The status that it returned. */
  readonly info: number;

  /** Describes the failure of `routine`. */
  constructor(routine: string, info: number) {
    super(`Cannot finish LAPACK's ${routine}: it returned ${info}, check that the input is finite`);
    this.name = "LapackError";
    this.routine = routine;
    this.info = info;
  }
}
