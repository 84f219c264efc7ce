import type { View } from "@fermikit/kernels";
import { countBelow } from "../layout/_link.ts";
import type { Front, Tile } from "../layout/_types.ts";
import { blockOf, matrixAt, type Sweep } from "./_sweep.ts";

/** Strips of this many columns are computed down to their lowest entry on the diagonal. */
const STRIP = 32;

/**
 * A(R,R) −= Wᵀ V for the rest R of a front after a tile. With symmetry only the upper triangle is
 * needed, which in a shared front is a staircase; what lands below it is never read.
 */
export function subtractUpdate(sweep: Sweep, front: Front, tile: Tile, W: View, V: View): void {
  const { kernels, transpose, scalar } = sweep, row = tile.rows.end, column = tile.columns.end;
  const rest = blockOf(sweep, front, row, column), n = tile.width;
  // Only the WebAssembly kernels have a triangular product of their own.
  if (sweep.symmetry !== "general" && kernels.name === "wasm" && front.rows === front.columns) {
    return kernels.gemmt("upper", transpose, "none", -1, W, V, 1, rest);
  }
  if (sweep.symmetry === "general" || V.columns <= STRIP) {
    return kernels.gemm(transpose, "none", -1, W, V, 1, rest);
  }

  const heightOf = (j: number) =>
    countBelow(front.rows.indices, front.columns.indices[column + j] + 1) - row;
  const subtract = (top: number, bottom: number, left: number, right: number) => {
    const A = matrixAt(scalar, W.data, top * n, n, bottom - top);
    const B = matrixAt(scalar, V.data, left * n, n, right - left);
    const C = blockOf(sweep, front, row + top, column + left, A.columns, B.columns);
    kernels.gemm(transpose, "none", -1, A, B, 1, C);
  };
  // Halving leaves large rectangles and thin strips.
  const descend = (top: number, left: number, right: number) => {
    if (right - left <= STRIP) return subtract(top, heightOf(right - 1), left, right);
    const middle = left + STRIP * Math.ceil((right - left) / (2 * STRIP));
    const bottom = heightOf(middle - 1);
    descend(top, left, middle);
    subtract(top, bottom, middle, right);
    descend(bottom, middle, right);
  };
  descend(0, 0, V.columns);
}
