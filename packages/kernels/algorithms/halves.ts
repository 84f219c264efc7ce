import type { Triangle } from "../kernels.ts";
import { subview, type View } from "../view.ts";

/** Where to cut a dimension in two: near the middle, at a multiple of the usual register tiles. */
export function cutOf(size: number): number {
  const unit = size >= 48 ? 24 : size >= 8 ? 4 : 1;
  return unit * Math.round(size / 2 / unit);
}

/** A triangular or symmetric matrix cut in two: its diagonal blocks and the stored one between. */
export function splitTriangle(triangle: Triangle, A: View): [View, View, View] {
  const cut = cutOf(A.rows), rest = A.rows - cut;
  const between = triangle === "lower"
    ? subview(A, cut, 0, rest, cut)
    : subview(A, 0, cut, cut, rest);
  return [subview(A, 0, 0, cut, cut), between, subview(A, cut, cut, rest, rest)];
}

/** The first `cut` rows of A and the rest. */
export function splitRows(A: View, cut: number): [View, View] {
  return [subview(A, 0, 0, cut, A.columns), subview(A, cut, 0, A.rows - cut, A.columns)];
}

/** The first `cut` columns of A and the rest. */
export function splitColumns(A: View, cut: number): [View, View] {
  return [subview(A, 0, 0, A.rows, cut), subview(A, 0, cut, A.rows, A.columns - cut)];
}
