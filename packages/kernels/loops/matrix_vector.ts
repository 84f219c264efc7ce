// Matrix-vector products read each entry once, so copying it into WebAssembly would gain nothing.
// The loops add A x to y, where both vectors are contiguous copies that start at 0.

import { Scratch } from "../_scratch.ts";
import type { Operation, Triangle } from "../kernels.ts";
import type { Coefficient } from "../scalar.ts";
import type { View } from "../view.ts";
import { add, scale } from "./entrywise.ts";

const input = /* @__PURE__ */ new Scratch(), output = /* @__PURE__ */ new Scratch();

/** y = α op(A) x + β y. */
export function gemv(
  op: Operation,
  alpha: Coefficient,
  A: View,
  x: View,
  beta: Coefficient,
  y: View,
): void {
  const u = contiguous(alpha, x), v = cleared(y);
  if (A.scalar === "real") (op === "none" ? realColumns : realRows)(A, u.data, v.data);
  else if (op === "none") complexColumns(A, u.data, v.data);
  else complexRows(A, op === "adjoint" ? -1 : 1, u.data, v.data);
  add(y.columns === 1 ? "none" : "transpose", 1, v, beta, y);
}

/** y = α A x + β y for Hermitian A, of which one triangle is read once. */
export function hemv(
  triangle: Triangle,
  alpha: Coefficient,
  A: View,
  x: View,
  beta: Coefficient,
  y: View,
): void {
  const u = contiguous(alpha, x), v = cleared(y);
  (A.scalar === "real" ? realSymmetric : complexHermitian)(triangle === "lower", A, u.data, v.data);
  add(y.columns === 1 ? "none" : "transpose", 1, v, beta, y);
}

function contiguous(alpha: Coefficient, x: View): View {
  const copy = input.take(x.rows * x.columns, 1, x.scalar);
  add(x.columns === 1 ? "none" : "transpose", alpha, x, 0, copy);
  return copy;
}

function cleared(y: View): View {
  const sum = output.take(y.rows * y.columns, 1, y.scalar);
  scale("all", 0, sum);
  return sum;
}

function realColumns(A: View, x: Float64Array, y: Float64Array): void {
  const { data: a, rows, columns, stride } = A;
  let j = 0, p = A.offset;
  for (; j + 3 < columns; j += 4, p += 4 * stride) {
    const x0 = x[j], x1 = x[j + 1], x2 = x[j + 2], x3 = x[j + 3];
    const q = p + stride, r = q + stride, s = r + stride;
    for (let i = 0; i < rows; i++) {
      y[i] += a[p + i] * x0 + a[q + i] * x1 + (a[r + i] * x2 + a[s + i] * x3);
    }
  }
  for (; j < columns; j++, p += stride) {
    for (let i = 0, xj = x[j]; i < rows; i++) y[i] += a[p + i] * xj;
  }
}

function realRows(A: View, x: Float64Array, y: Float64Array): void {
  const { data: a, rows, columns, stride } = A;
  let j = 0, p = A.offset;
  for (; j + 3 < columns; j += 4, p += 4 * stride) {
    const q = p + stride, r = q + stride, s = r + stride;
    let y0 = 0, y1 = 0, y2 = 0, y3 = 0;
    for (let i = 0; i < rows; i++) {
      const xi = x[i];
      y0 += a[p + i] * xi;
      y1 += a[q + i] * xi;
      y2 += a[r + i] * xi;
      y3 += a[s + i] * xi;
    }
    y[j] = y0, y[j + 1] = y1, y[j + 2] = y2, y[j + 3] = y3;
  }
  for (; j < columns; j++, p += stride) {
    let sum = 0;
    for (let i = 0; i < rows; i++) sum += a[p + i] * x[i];
    y[j] = sum;
  }
}

function complexColumns(A: View, x: Float64Array, y: Float64Array): void {
  const a = A.data, end = 2 * A.rows;
  for (let j = 0; j < A.columns; j++) {
    const p = 2 * (A.offset + j * A.stride), xr = x[2 * j], xi = x[2 * j + 1];
    for (let i = 0; i < end; i += 2) {
      const ar = a[p + i], ai = a[p + i + 1];
      y[i] += ar * xr - ai * xi;
      y[i + 1] += ar * xi + ai * xr;
    }
  }
}

function complexRows(A: View, sign: number, x: Float64Array, y: Float64Array): void {
  const a = A.data, end = 2 * A.rows;
  for (let j = 0; j < A.columns; j++) {
    const p = 2 * (A.offset + j * A.stride);
    let re = 0, im = 0;
    for (let i = 0; i < end; i += 2) {
      const ar = a[p + i], ai = sign * a[p + i + 1], xr = x[i], xi = x[i + 1];
      re += ar * xr - ai * xi;
      im += ar * xi + ai * xr;
    }
    y[2 * j] = re, y[2 * j + 1] = im;
  }
}

/** Takes the columns in pairs, after the shortest one when their number is odd. */
function realSymmetric(lower: boolean, A: View, x: Float64Array, y: Float64Array): void {
  const { data: a, rows, stride, offset } = A;
  const odd = rows % 2, single = lower ? rows - 1 : 0;
  if (odd) y[single] += a[offset + single * (stride + 1)] * x[single];
  for (let j = lower ? 0 : odd; j + 1 < rows; j += 2) {
    const p = offset + j * stride, q = p + stride, x0 = x[j], x1 = x[j + 1];
    const coupling = lower ? a[p + j + 1] : a[q + j];
    let y0 = a[p + j] * x0 + coupling * x1, y1 = coupling * x0 + a[q + j + 1] * x1;
    for (let i = lower ? j + 2 : 0, end = lower ? rows : j; i < end; i++) {
      const a0 = a[p + i], a1 = a[q + i], xi = x[i];
      y[i] += a0 * x0 + a1 * x1;
      y0 += a0 * xi;
      y1 += a1 * xi;
    }
    y[j] += y0;
    y[j + 1] += y1;
  }
}

function complexHermitian(lower: boolean, A: View, x: Float64Array, y: Float64Array): void {
  const a = A.data, length = 2 * A.rows;
  for (let j = 0; j < length; j += 2) {
    const p = 2 * A.offset + j * A.stride, xr = x[j], xi = x[j + 1];
    let re = a[p + j] * xr, im = a[p + j] * xi;
    for (let i = lower ? j + 2 : 0, end = lower ? length : j; i < end; i += 2) {
      const ar = a[p + i], ai = a[p + i + 1], ur = x[i], ui = x[i + 1];
      y[i] += ar * xr - ai * xi;
      y[i + 1] += ar * xi + ai * xr;
      re += ar * ur + ai * ui;
      im += ar * ui - ai * ur;
    }
    y[j] += re;
    y[j + 1] += im;
  }
}
