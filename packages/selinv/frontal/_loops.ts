// The innermost loops of the elimination, once for each scalar. Positions count entries.

import type { Scalar, View } from "@fermikit/kernels";

/** Loops over contiguous matrices of one scalar. */
export interface Loops {
  /** |x(at)|². */
  square(x: Float64Array, at: number): number;
  /** x(at + i·step) ← x(at + i·step) · y(factor), for i < count. */
  scale(
    x: Float64Array,
    at: number,
    step: number,
    count: number,
    y: Float64Array,
    factor: number,
  ): void;
  /** T(i,j) ← T(i,j) − T(i,k) T(k,j) in a matrix of order n, for i ≥ top and left ≤ j < right. */
  eliminate(T: Float64Array, n: number, k: number, top: number, left: number, right: number): void;
  /** B(i,j) ← d(i) A(i,j) in a panel whose variables start at `first`. Returns a bound on all |w(j)² A(i,j) B(i,j)|. */
  scaleRows(
    A: View,
    B: Float64Array,
    d: Float64Array,
    weights: Float64Array,
    variables: Int32Array,
    first: number,
  ): number;
  /** largest(i) ← max(largest(i), |weights(j) · A(i,j)|²), for the column of n entries at `at`. */
  track(
    A: Float64Array,
    at: number,
    n: number,
    weights: Float64Array,
    j: number,
    largest: Float64Array,
  ): void;
}

const real: Loops = {
  square: (x, at) => x[at] * x[at],
  scale(x, at, step, count, y, factor) {
    for (let i = 0; i < count; i++, at += step) x[at] *= y[factor];
  },
  eliminate(T, n, k, top, left, right) {
    const from = top + k * n, end = n + k * n;
    let j = left;
    for (; j + 1 < right; j += 2) {
      const a = T[k + j * n], b = T[k + n + j * n];
      for (let i = from, to = top + j * n; i < end; i++, to++) {
        const x = T[i];
        T[to] -= x * a;
        T[to + n] -= x * b;
      }
    }
    if (j < right) {
      const a = T[k + j * n];
      for (let i = from, to = top + j * n; i < end; i++, to++) T[to] -= T[i] * a;
    }
  },
  scaleRows({ data: A, rows, columns }, B, d, weights, variables, first) {
    let largest = 0;
    for (let j = 0, p = 0; j < columns; j++) {
      let sum = 0;
      for (let i = 0; i < rows; i++, p++) {
        const a = A[p];
        sum += Math.abs(a * (B[p] = d[i] * a));
      }
      const weight = weights[variables[first + j]];
      largest = Math.max(largest, sum * weight * weight);
    }
    return largest;
  },
  track(A, at, n, weights, j, largest) {
    const weight = weights[j];
    for (let i = 0; i < n; i++) {
      const x = weight * A[at + i], square = x * x;
      if (square > largest[i]) largest[i] = square;
    }
  },
};

const complex: Loops = {
  square: (x, at) => x[2 * at] * x[2 * at] + x[2 * at + 1] * x[2 * at + 1],
  scale(x, at, step, count, y, factor) {
    const a = y[2 * factor], b = y[2 * factor + 1];
    for (let i = 0; i < count; i++, at += step) {
      const re = x[2 * at], im = x[2 * at + 1];
      x[2 * at] = re * a - im * b;
      x[2 * at + 1] = re * b + im * a;
    }
  },
  eliminate(T, n, k, top, left, right) {
    const from = 2 * (top + k * n), end = 2 * (n + k * n);
    for (let j = left; j < right; j++) {
      const a = T[2 * (k + j * n)], b = T[2 * (k + j * n) + 1];
      for (let i = from, to = 2 * (top + j * n); i < end; i += 2, to += 2) {
        const re = T[i], im = T[i + 1];
        T[to] -= re * a - im * b;
        T[to + 1] -= re * b + im * a;
      }
    }
  },
  scaleRows({ data: A, rows, columns }, B, d, weights, variables, first) {
    let largest = 0;
    for (let j = 0, p = 0; j < columns; j++) {
      let sum = 0;
      for (let i = 0; i < 2 * rows; i += 2, p += 2) {
        const re = A[p], im = A[p + 1], a = d[i], b = d[i + 1];
        B[p] = re * a - im * b;
        B[p + 1] = re * b + im * a;
        sum += (re * re + im * im) * (Math.abs(a) + Math.abs(b));
      }
      const weight = weights[variables[first + j]];
      largest = Math.max(largest, sum * weight * weight);
    }
    return largest;
  },
  track(A, at, n, weights, j, largest) {
    const weight = weights[j];
    for (let i = 0, p = 2 * at; i < n; i++, p += 2) {
      const re = weight * A[p], im = weight * A[p + 1], square = re * re + im * im;
      if (square > largest[i]) largest[i] = square;
    }
  },
};

/** The loops for each scalar. */
export const LOOPS: Readonly<Record<Scalar, Loops>> = { real, complex };
