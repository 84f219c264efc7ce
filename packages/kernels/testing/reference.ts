// Matrix algebra by the definitions, which shares no loop with the kernels.

import { assert } from "@std/assert";
import type { Diagonal, Operation, Triangle } from "../kernels.ts";
import {
  type Coefficient,
  type Complex,
  imaginaryPart,
  realPart,
  type Scalar,
  scalarWidth,
} from "../scalar.ts";
import { entryOf, setEntry, type View, zeros } from "../view.ts";

/** The matrix with these entries. */
export function tabulate(
  rows: number,
  columns: number,
  scalar: Scalar,
  entry: (i: number, j: number) => Coefficient,
): View {
  const A = zeros(rows, columns, scalar);
  for (let j = 0; j < columns; j++) for (let i = 0; i < rows; i++) setEntry(A, i, j, entry(i, j));
  return A;
}

/** A with each entry replaced. */
export function mapped(
  A: View,
  entry: (value: Complex, i: number, j: number) => Coefficient,
): View {
  return tabulate(A.rows, A.columns, A.scalar, (i, j) => entry(entryOf(A, i, j), i, j));
}

export function identity(size: number, scalar: Scalar): View {
  return tabulate(size, size, scalar, (i, j) => +(i === j));
}

/** A copy of op(A). */
export function applied(op: Operation, A: View): View {
  if (op === "none") return mapped(A, (value) => value);
  return tabulate(A.columns, A.rows, A.scalar, (i, j) => {
    const { re, im } = entryOf(A, j, i);
    return { re, im: op === "adjoint" ? -im : im };
  });
}

export function product(...factors: View[]): View {
  return factors.map((A) => applied("none", A)).reduce((A, B) => {
    const C = zeros(A.rows, B.columns, A.scalar), width = scalarWidth(A.scalar);
    const a = A.data, b = B.data, c = C.data;
    for (let j = 0; j < C.columns; j++) {
      for (let k = 0; k < A.columns; k++) {
        const q = (k + j * B.rows) * width;
        for (let i = 0; i < C.rows; i++) {
          const p = (i + k * A.rows) * width, r = (i + j * C.rows) * width;
          c[r] += a[p] * b[q];
          if (width === 1) continue;
          c[r] -= a[p + 1] * b[q + 1];
          c[r + 1] += a[p] * b[q + 1] + a[p + 1] * b[q];
        }
      }
    }
    return C;
  });
}

/** α A + β B, where a zero factor hides its matrix. */
export function combined(alpha: Coefficient, A: View, beta: Coefficient, B: View): View {
  return mapped(A, (value, i, j) => {
    const x = times(alpha, value), y = times(beta, entryOf(B, i, j));
    return { re: x.re + y.re, im: x.im + y.im };
  });
}

function times(factor: Coefficient, z: Complex): Complex {
  const re = realPart(factor), im = imaginaryPart(factor);
  if (re === 0 && im === 0) return { re, im };
  return { re: re * z.re - im * z.im, im: re * z.im + im * z.re };
}

/** One triangle of A and the rest of B. */
export function spliced(triangle: Triangle, A: View, B: View): View {
  return mapped(
    A,
    (value, i, j) => (triangle === "lower" ? i >= j : i <= j) ? value : entryOf(B, i, j),
  );
}

/** The triangular matrix that A stands for. */
export function triangular(triangle: Triangle, diagonal: Diagonal, A: View): View {
  const T = spliced(triangle, A, zeros(A.rows, A.columns, A.scalar));
  return diagonal === "general" ? T : mapped(T, (value, i, j) => i === j ? 1 : value);
}

/** One triangle of A, with NaN in the other. */
export function poisoned(triangle: Triangle, A: View): View {
  return spliced(triangle, A, mapped(A, () => ({ re: NaN, im: NaN })));
}

/** Asserts that entries agree to a tolerance relative to the largest, and that NaN meets NaN. */
export function assertClose(actual: View, expected: View, label = "", tolerance = 1e-13): void {
  assert(actual.rows === expected.rows && actual.columns === expected.columns, `shape of ${label}`);
  const a = applied("none", actual).data, b = applied("none", expected).data;
  const limit = tolerance * b.reduce((most, x) => Math.max(most, Math.abs(x) || 0), 1);
  const wrong = a.findIndex((x, i) => !(Math.abs(x - b[i]) <= limit || Object.is(x, b[i])));
  assert(wrong < 0, `${label}: number ${wrong} is ${a[wrong]}, not ${b[wrong]}`);
}
