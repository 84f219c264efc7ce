import type { Kernels } from "../kernels.ts";
import { reciprocal, scalarWidth } from "../scalar.ts";
import { entryOf, subview, type View } from "../view.ts";
import { cutOf, splitColumns, splitRows } from "./halves.ts";

/** P A = L U by halving the columns, as Toledo does. Returns −1, or the first zero pivot. */
export function factorLu(kernels: Kernels, A: View, pivots: Int32Array): number {
  const steps = Math.min(A.rows, A.columns);
  if (steps === 1) return eliminateColumn(kernels, A, pivots);
  const cut = cutOf(steps), [left, right] = splitColumns(A, cut);
  const [L11, L21] = splitRows(left, cut), [U12, A22] = splitRows(right, cut);
  const early = factorLu(kernels, left, pivots);
  swapRows(right, pivots, 0, cut, 1);
  if (cut > 1) kernels.trsm("left", "lower", "none", "unit", 1, L11, U12);
  kernels.gemm("none", "none", -1, L21, U12, 1, A22);
  const late = factorLu(kernels, A22, pivots.subarray(cut));
  for (let k = cut; k < steps; k++) pivots[k] += cut;
  swapRows(left, pivots, cut, steps, 1);
  return early >= 0 || late < 0 ? early : cut + late;
}

/** Swaps rows k and `pivots[k]` for k from `first` up to but not including `end`, in steps of ±1. */
export function swapRows(
  A: View,
  pivots: Int32Array,
  first: number,
  end: number,
  step: number,
): void {
  const width = scalarWidth(A.scalar), a = A.data;
  for (let j = 0; j < A.columns; j++) {
    const column = A.offset + j * A.stride;
    for (let k = first; k !== end; k += step) {
      const p = (column + k) * width, q = (column + pivots[k]) * width, re = a[p];
      a[p] = a[q];
      a[q] = re;
      if (width === 1) continue;
      const im = a[p + 1];
      a[p + 1] = a[q + 1];
      a[q + 1] = im;
    }
  }
}

/** One step, on a single row or column. As in LAPACK, an entry's size is |Re| + |Im|. */
function eliminateColumn(kernels: Kernels, A: View, pivots: Int32Array): number {
  const width = scalarWidth(A.scalar), a = A.data;
  let largest = 0, best = 0;
  for (let i = 0, p = A.offset * width; i < A.rows; i++, p += width) {
    const size = width === 1 ? Math.abs(a[p]) : Math.abs(a[p]) + Math.abs(a[p + 1]);
    if (size > largest) largest = size, best = i;
  }
  pivots[0] = best;
  swapRows(A, pivots, 0, 1, 1);
  const { re, im } = entryOf(A, 0, 0), below = subview(A, 1, 0, A.rows - 1, 1);
  if (re === 0 && im === 0) return 0;
  // The reciprocal of a subnormal pivot would overflow.
  const boost = largest < 2 ** -1000 ? 2 ** 100 : 1;
  kernels.scale(boost, below);
  kernels.scale(reciprocal(boost * re, boost * im), below);
  return -1;
}
