// The two polynomials of second-order spectral projection (SP2), on numbers and on matrices.
// Occupied levels have eigenvalues near 1, empty ones near 0.

import { add, addToDiagonal, type BlockMatrix } from "@fermikit/sparse-dbcsr-csr";

/** x ← (1 − α + αx)² if it lowers the trace, else x ← 1 − (1 − αx)². */
export interface Polynomial {
  readonly lowers: boolean;
  /** α. Above 1 it folds one end of the spectrum back on itself, which doubles the speed. */
  readonly stretch: number;
}

/** A range of numbers. */
export type Interval = readonly [lower: number, upper: number];

export function evaluate({ lowers, stretch }: Polynomial, x: number): number {
  return lowers ? (1 - stretch + stretch * x) ** 2 : stretch * x * (2 - stretch * x);
}

/** The x in [0, 1] that a polynomial without stretch takes to y. */
export function preimage({ lowers }: Polynomial, y: number): number {
  const clamped = Math.min(Math.max(y, 0), 1);
  return lowers ? Math.sqrt(clamped) : clamped / (1 + Math.sqrt(1 - clamped));
}

export function evaluateMatrix(
  { lowers, stretch }: Polynomial,
  X: BlockMatrix,
  square: BlockMatrix,
): BlockMatrix {
  if (!lowers) return add(X, square, { alpha: 2 * stretch, beta: -(stretch ** 2) });
  if (stretch === 1) return square;
  const sum = add(X, square, { alpha: 2 * stretch * (1 - stretch), beta: stretch ** 2 });
  return addToDiagonal(sum, (1 - stretch) ** 2);
}

/** The eigenvalue of the first iterate for an energy: 1 at the lower bound and 0 at the upper. */
export function scaledEnergy([lower, upper]: Interval, energy: number): number {
  return (upper - energy) / (upper - lower);
}
