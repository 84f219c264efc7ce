import type { Communicator } from "@fermikit/blacs-grid";
import type { DenseMatrix } from "@fermikit/dense-fm";
import type { Complex } from "@fermikit/kernels";

/** What an integrand returns: a number, interleaved complex numbers, or a distributed matrix. */
export type IntegrandValue = Complex | Float64Array | DenseMatrix;

/** How closely, and at what expense, to integrate. */
export interface SimpsonOptions {
  /** The absolute error to stay within, in the chosen norm (default 1e-8). */
  readonly tolerance?: number;
  /** What each entry's error counts for: a real matrix, or one number per complex entry. */
  readonly weights?: Float64Array | DenseMatrix;
  /** Whether the largest weighted error counts (the default), or the sum over the entries. */
  readonly norm?: "max" | "sum";
  /** The intervals, of 8 steps each, into which each segment is cut at first (default 2). */
  readonly intervals?: number;
  /** An earlier result on a contour with as many segments. Its nodes are the first ones here. */
  readonly restart?: { readonly mesh: ArrayLike<number> };
  /** The most nodes to ask for (default 20 000). */
  readonly maxEvaluations?: number;
  /**
   * When the values kept on a rank pass this many bytes (default 2²⁹), the intervals that are
   * nearly converged are finished before the worst ones, which frees their values.
   */
  readonly memory?: number;
  /** The ranks that each hold a part of an array. Matrices bring the ranks of their grid. */
  readonly communicator?: Communicator;
}

/** An integral, and how it was found. */
export interface Integral<T extends IntegrandValue> {
  /** ∫ f(z) dz. A matrix is complex, and laid out like the integrand's first value. */
  readonly value: T;
  /** An estimate of its error, in the chosen norm. */
  readonly error: number;
  /** The points where the integrand was evaluated, in that order. */
  readonly nodes: readonly Complex[];
  /** The ends of the final intervals, rising. Segment s runs from s to s + 1. */
  readonly mesh: Float64Array;
}
