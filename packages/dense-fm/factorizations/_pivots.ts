// Pivots that rounding has kept from being exactly zero.

import { scalarWidth } from "@fermikit/kernels";
import { norm } from "../elementwise/norms.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";

/** The relative rounding error of a sum of this many terms. */
export function roundingOf(terms: number): number {
  return 2 * terms * Number.EPSILON;
}

/** The absolute values of the diagonal, on all ranks. */
export function diagonalMagnitudes(A: DenseMatrix): Float64Array {
  return magnitudes(A.diagonal(), A);
}

/** The first Cholesky pivot that is within rounding of the diagonal entry it came from, or −1. */
export function lostCholeskyPivot(diagonalBefore: Float64Array, L: DenseMatrix): number {
  const least = Math.sqrt(roundingOf(L.rows));
  return diagonalMagnitudes(L).findIndex((l, k) => !(l > least * Math.sqrt(diagonalBefore[k])));
}

/**
 * The first pivot Uₖₖ that is within rounding of the terms Lₖⱼ Uⱼₖ that were subtracted from it,
 * or −1. Unlike a comparison with the norm, this does not depend on how rows and columns are scaled.
 */
export function lostLuPivot(LU: DenseMatrix): number {
  const pivots = diagonalMagnitudes(LU), rounding = roundingOf(pivots.length);
  // |Lₖⱼ| ≤ √2, so few pivots are small enough to need a closer look.
  const mostTerms = Math.sqrt(2 * pivots.length) * norm(LU);
  return pivots.findIndex((pivot, k) => {
    if (pivot > rounding * mostTerms) return false;
    const l = magnitudes(LU.view({ row: k, rows: 1, columns: k }).toColumnMajor(), LU);
    const u = magnitudes(LU.view({ column: k, columns: 1, rows: k }).toColumnMajor(), LU);
    return !(pivot > rounding * l.reduce((sum, entry, j) => sum + entry * u[j], 0));
  });
}

/** The least of the ranks' failing indices, or −1 when none has one. */
export function agreeOnFailure({ grid }: DenseMatrix, index: number): number {
  const first = grid.communicator.allReduceNumber(index < 0 ? Number.MAX_VALUE : index, "min");
  return first === Number.MAX_VALUE ? -1 : first;
}

function magnitudes(values: Float64Array, { scalar }: DenseMatrix): Float64Array {
  if (scalarWidth(scalar) === 1) return values.map(Math.abs);
  const length = values.length / 2;
  return Float64Array.from({ length }, (_, k) => Math.hypot(values[2 * k], values[2 * k + 1]));
}
