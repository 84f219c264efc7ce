import type { Kernels, Triangle } from "../kernels.ts";
import { scalarWidth } from "../scalar.ts";
import type { View } from "../view.ts";
import { splitTriangle } from "./halves.ts";

/** Up to this order, plain loops beat halving. */
const SMALL_FACTOR = 16;

/** A = L L† or U† U. Returns −1, or the first pivot that is not positive. */
export function cholesky(kernels: Kernels, triangle: Triangle, A: View): number {
  if (A.rows <= SMALL_FACTOR) return smallCholesky(triangle, A);
  const [A1, between, A2] = splitTriangle(triangle, A), lower = triangle === "lower";
  const early = cholesky(kernels, triangle, A1);
  if (early >= 0) return early;
  kernels.trsm(lower ? "right" : "left", triangle, "adjoint", "general", 1, A1, between);
  if (lower) kernels.gemmt(triangle, "none", "adjoint", -1, between, between, 1, A2);
  else kernels.gemmt(triangle, "adjoint", "none", -1, between, between, 1, A2);
  const late = cholesky(kernels, triangle, A2);
  return late < 0 ? -1 : A1.rows + late;
}

/** L_ij = (A_ij − Σ L_ip conj(L_jp)) / L_jj. Uᵀ is the L of Aᵀ, so swapped steps give U. */
function smallCholesky(triangle: Triangle, A: View): number {
  const width = scalarWidth(A.scalar), a = A.data, start = A.offset * width;
  const down = (triangle === "lower" ? 1 : A.stride) * width;
  const across = (triangle === "lower" ? A.stride : 1) * width;
  for (let j = 0; j < A.rows; j++) {
    let pivot = 0;
    for (let i = j; i < A.rows; i++) {
      const at = start + i * down + j * across;
      let re = a[at], im = width === 2 ? a[at + 1] : 0;
      for (let p = start + i * down, q = start + j * down; p !== at; p += across, q += across) {
        re -= a[p] * a[q];
        if (width === 1) continue;
        re -= a[p + 1] * a[q + 1];
        im -= a[p + 1] * a[q] - a[p] * a[q + 1];
      }
      if (i === j && !(re > 0)) return j;
      if (i === j) pivot = Math.sqrt(re);
      a[at] = i === j ? pivot : re / pivot;
      if (width === 2) a[at + 1] = i === j ? 0 : im / pivot;
    }
  }
  return -1;
}
