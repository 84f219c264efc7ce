// Blocks of Householder reflectors, H₀ H₁ … = I − V T V†, on the grid.

import { entryOf, scalarWidth, setEntry, subview, type View } from "@fermikit/kernels";
import { evenSteps, panelScratch, spread, type Step } from "../exchange/_panels.ts";
import { numbersOf, scratch } from "../exchange/_scratch.ts";
import { lines } from "../matrix/_parts.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";

/** This rank's rows of V, with its ones and zeros written out, and all of T. */
export interface BlockReflector {
  readonly V: View;
  readonly T: View;
}

/** The reflectors that lie below the diagonal of these columns, for use on the rows of C. */
export function loadReflectors(
  packed: DenseMatrix,
  tau: Float64Array,
  { start, end }: Step,
  C: DenseMatrix,
): BlockReflector {
  const { kernels, scalar, rowMap } = C, count = end - start, width = scalarWidth(scalar);
  const panel = packed.view({ row: start, column: start, columns: count });
  let V = spread(panel, "rows", rowMap, "left");
  if (V.data === panel.data) {
    const stored = V;
    kernels.copy("none", stored, V = panelScratch(panel, "rows", rowMap, "left"));
  }
  for (let j = 0; j < count; j++) {
    const above = rowMap.countBefore(j), top = width * (V.offset + j * V.stride);
    V.data.fill(0, top, top + width * above);
    if (rowMap.owner(j) === rowMap.rank) setEntry(V, above, j, 1);
  }

  // T = (I + diag(τ) G)⁻¹ diag(τ), with G the part of V† V above its diagonal
  const G = scratch("stage", count, count, scalar), T = scratch("block", count, count, scalar);
  numbersOf(G).fill(0);
  kernels.gemmt("upper", "adjoint", "none", 1, V, V, 0, G);
  C.grid.columnCommunicator.allReduce(numbersOf(G), "sum");
  numbersOf(T).fill(0);
  const factors: View = {
    data: tau,
    offset: start,
    rows: count,
    columns: 1,
    stride: count,
    scalar,
  };
  for (let j = 0; j < count; j++) {
    const factor = entryOf(factors, j, 0);
    kernels.scale(factor, subview(G, j, j, 1, count - j));
    setEntry(T, j, j, factor);
  }
  kernels.trsm("left", "upper", "none", "unit", 1, G, T);
  return { V, T };
}

/** C ← (I − V T V†) C, or the same with T†. */
export function reflect(
  { V, T }: BlockReflector,
  C: DenseMatrix,
  operation: "none" | "adjoint",
): void {
  const { kernels, local } = C;
  if (local.columns === 0) return;
  // W holds (V† C)†, the shape in which products with a narrow V are fastest.
  const W = panelScratch(lines(C, "rows", 0, T.rows), "columns", C.columnMap, "right");
  [W.rows, W.columns, W.stride] = [local.columns, T.rows, local.columns];
  kernels.gemm("adjoint", "none", 1, local, V, 0, W);
  C.grid.columnCommunicator.allReduce(numbersOf(W), "sum");
  kernels.trmm("right", "upper", operation === "none" ? "adjoint" : "none", "general", 1, T, W);
  kernels.gemm("none", "adjoint", -1, V, W, 1, local);
}

/** The steps in which the first `count` reflectors apply to a matrix from the left, last first. */
export function backwardSteps(count: number, width: number): Step[] {
  return evenSteps(count, Math.min(width, 128, 8 * Math.ceil((count + 1) / 80))).reverse();
}
