import type { View } from "@fermikit/kernels";
import { rotateLocalColumns } from "../_rotate.ts";
import { ConvergenceError } from "../errors.ts";

const MOST_SWEEPS = 60;

/**
 * The implicit QL iteration with Wilkinson's shift, for a tridiagonal matrix of norm about 1 or
 * less. `d` becomes the eigenvalues, in no order, and `e` is destroyed; its last entry is not read.
 * The rotations are applied to the columns of the square matrix `Z`, if there is one.
 */
export function implicitQl(d: Float64Array, e: Float64Array, Z?: View): void {
  const size = d.length;
  const negligible = (k: number) =>
    Math.abs(e[k]) <= Number.EPSILON / 2 * (Math.abs(d[k]) + Math.abs(d[k + 1])) + 1e-100;
  for (let top = 0; top < size; top++) {
    for (let sweeps = 0;; sweeps++) {
      let bottom = top;
      while (bottom < size - 1 && !negligible(bottom)) bottom++;
      if (bottom === top) break;
      if (sweeps === MOST_SWEEPS) throw new ConvergenceError("tridiagonal QL iteration");
      chaseBulge(d, e, top, bottom, Z);
    }
  }
}

/** One shifted sweep from `bottom` up to `top`. */
function chaseBulge(d: Float64Array, e: Float64Array, top: number, bottom: number, Z?: View): void {
  const half = (d[top + 1] - d[top]) / 2;
  const shift = d[top] - e[top] ** 2 / (half + (half < 0 ? -1 : 1) * length(half, e[top]));
  // Each rotation of (k, k + 1) folds `bulge` into `pivot`; the first takes them from T − shift.
  let pivot = d[bottom] - shift, bulge = e[bottom - 1];
  for (let k = bottom - 1; k >= top; k--) {
    const r = length(pivot, bulge), c = r === 0 ? 1 : pivot / r, s = r === 0 ? 0 : bulge / r;
    if (k < bottom - 1) e[k + 1] = r;
    const mixed = s * (d[k] - d[k + 1]) + 2 * c * e[k];
    d[k] -= s * mixed;
    d[k + 1] += s * mixed;
    pivot = e[k] = c * mixed - e[k];
    if (k > top) {
      bulge = s * e[k - 1];
      e[k - 1] *= c;
    }
    if (Z) rotateLocalColumns(Z, k + 1, k, c, { re: s, im: 0 });
  }
}

function length(x: number, y: number): number {
  const square = x * x + y * y;
  return square > 1e-280 ? Math.sqrt(square) : Math.hypot(x, y);
}
