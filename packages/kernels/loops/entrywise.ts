// Operations that touch each entry once. Memory limits them, so both back ends share these loops.

import { endRow, firstRow, type Part, stepOf } from "../_backend.ts";
import type { Operation } from "../kernels.ts";
import {
  type Coefficient,
  type Complex,
  equalsReal,
  imaginaryPart,
  realPart,
  scalarWidth,
} from "../scalar.ts";
import type { View } from "../view.ts";
import { addRun, copyRun, scaleRun } from "./runs.ts";

/** Rows of the result per pass of a transposition, whose cache lines in the source stay loaded. */
const STRIP = 32;

/** That part of A = α A. */
export function scale(part: Part, alpha: Coefficient, A: View): void {
  if (equalsReal(alpha, 1)) return;
  const width = scalarWidth(A.scalar), re = realPart(alpha), im = imaginaryPart(alpha);
  for (let j = 0; j < A.columns; j++) {
    const first = firstRow(part, j), count = endRow(part, j, A.rows) - first;
    scaleRun(count * width, re, im, A.data, (A.offset + first + j * A.stride) * width);
  }
}

/**
 * That part of B = x + β B, for columns of x that start `stride` numbers apart.
 * The diagonal crosses the first column of B at row `diagonal`.
 */
export function merge(
  part: Part,
  diagonal: number,
  x: Float64Array,
  start: number,
  stride: number,
  beta: Coefficient,
  B: View,
): void {
  const { data, rows, columns } = B;
  const width = scalarWidth(B.scalar), clear = equalsReal(beta, 0), keep = equalsReal(beta, 1);
  if (clear && part === "all" && B.stride === rows && stride === rows * width) {
    return copyRun(stride * columns, x, start, data, B.offset * width);
  }
  for (let j = 0; j < columns; j++) {
    const first = firstRow(part, diagonal + j);
    const count = (endRow(part, diagonal + j, rows) - first) * width;
    const from = start + first * width + j * stride, to = (B.offset + first + j * B.stride) * width;
    if (clear) {
      copyRun(count, x, from, data, to);
    } else {
      if (!keep) scaleRun(count, realPart(beta), imaginaryPart(beta), data, to);
      addRun(count, x, from, data, to);
    }
  }
}

/** B = α op(A) + β B. */
export function add(op: Operation, alpha: Coefficient, A: View, beta: Coefficient, B: View): void {
  const width = scalarWidth(A.scalar);
  if (equalsReal(alpha, 0)) return scale("all", beta, B);
  if (op === "none" && equalsReal(alpha, 1)) {
    return merge("all", 0, A.data, A.offset * width, A.stride * width, beta, B);
  }
  const clear = equalsReal(beta, 0), plain = equalsReal(alpha, 1);
  if (!clear) scale("all", beta, B);
  const re = realPart(alpha), im = imaginaryPart(alpha), sign = op === "adjoint" ? -1 : 1;
  const down = (op === "none" ? 1 : A.stride) * width;
  const across = (op === "none" ? A.stride : 1) * width;
  const strip = op === "none" ? B.rows : STRIP, a = A.data, b = B.data;
  for (let top = 0; top < B.rows; top += strip) {
    const count = Math.min(strip, B.rows - top) * width;
    for (let j = 0; j < B.columns; j++) {
      let p = A.offset * width + top * down + j * across;
      let q = (B.offset + top + j * B.stride) * width;
      const end = q + count;
      if (width === 1) {
        for (; q < end; q++, p += down) b[q] = clear ? re * a[p] : re * a[p] + b[q];
        continue;
      }
      for (; q < end; q += 2, p += down) {
        const x = a[p], y = sign * a[p + 1];
        const u = plain ? x : re * x - im * y, v = plain ? y : re * y + im * x;
        b[q] = clear ? u : u + b[q];
        b[q + 1] = clear ? v : v + b[q + 1];
      }
    }
  }
}

/** Σ a b or Σ conj(a) b, over matrices of one shape or vectors of one length. */
export function dot(op: Operation, A: View, B: View): Complex {
  const width = scalarWidth(A.scalar), vectors = A.rows === 1 || A.columns === 1;
  const count = vectors ? A.rows * A.columns : A.rows, a = A.data, b = B.data;
  const aStep = (vectors ? stepOf(A) : 1) * width, bStep = (vectors ? stepOf(B) : 1) * width;
  let rr = 0, ii = 0, ri = 0, ir = 0;
  for (let j = 0; j < (vectors ? 1 : A.columns); j++) {
    let p = (A.offset + j * A.stride) * width, q = (B.offset + j * B.stride) * width;
    for (let i = 0; i < count; i++, p += aStep, q += bStep) {
      rr += a[p] * b[q];
      if (width === 1) continue;
      ii += a[p + 1] * b[q + 1];
      ri += a[p] * b[q + 1];
      ir += a[p + 1] * b[q];
    }
  }
  return op === "adjoint" ? { re: rr + ii, im: ri - ir } : { re: rr - ii, im: ri + ir };
}

/** The Frobenius norm. */
export function norm(A: View): number {
  const sum = sumOfSquares(A, 1);
  // Powers of two scale without rounding.
  const factor = sum < 2 ** -900 ? 2 ** 600 : sum === Infinity ? 2 ** -600 : 1;
  return Math.sqrt(factor === 1 ? sum : sumOfSquares(A, factor)) / factor;
}

function sumOfSquares(A: View, factor: number): number {
  const width = scalarWidth(A.scalar), a = A.data;
  let sum = 0;
  for (let j = 0; j < A.columns; j++) {
    const start = (A.offset + j * A.stride) * width, end = start + A.rows * width;
    for (let p = start; p < end; p++) sum += (factor * a[p]) * (factor * a[p]);
  }
  return sum;
}
