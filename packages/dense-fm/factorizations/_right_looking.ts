// The distributed Cholesky and LU factorizations: factor a panel, then update all that follows it.

import type { RunControls } from "@fermikit/blacs-grid";
import { checkpoint } from "../_controls.ts";
import { onOwner } from "../exchange/_collect.ts";
import { ownedSteps, panelWidth, realign, spread } from "../exchange/_panels.ts";
import { swapLines } from "../exchange/_swaps.ts";
import { diagonalBlock, lines, quadrants } from "../matrix/_parts.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import { multiplyPanels } from "../products/_summa.ts";
import { sweep } from "../products/_sweep.ts";
import { agreeOnFailure } from "./_pivots.ts";

/** The lower triangle of A ← L with A = L L†. Returns the first pivot that is not positive, or −1. */
export function factorCholesky(A: DenseMatrix, controls: RunControls): number {
  let failure = -1;
  for (const { start, end } of ownedSteps(A.columnMap, panelWidth(A))) {
    const { first, below, second } = quadrants(diagonalBlock(A, start), end - start);
    const index = onOwner(first, (block) => A.kernels.potrf("lower", block)) ?? -1;
    if (index >= 0 && failure < 0) failure = start + index;
    sweep("trsm", first, below, { side: "right", operation: "adjoint" });
    const left = spread(below, "rows", second.rowMap, "left");
    const right = realign(below, left, "rows", second.columnMap, "right");
    multiplyPanels(left, right, second, { right: "adjoint", alpha: -1, triangle: "lower" });
    checkpoint(controls, "Cholesky factorization", end, A.rows);
  }
  return agreeOnFailure(A, failure);
}

/** A ← L and U with P A = L U, by partial pivoting. A zero pivot stays in U. */
export function factorLu(A: DenseMatrix, pivots: Int32Array, controls: RunControls): void {
  const { kernels, grid: { communicator } } = A;
  const steps = ownedSteps(A.columnMap, panelWidth(A));
  // Where columns are whole, L takes all later swaps at the end, while a column is in the cache.
  const swapLater = A.grid.rows === 1;
  for (const { start, end } of steps) {
    const rows = lines(A, "rows", start), panel = lines(rows, "columns", start, end);
    const swaps = pivots.subarray(start, end);
    onOwner(panel, (whole) => kernels.getrf(whole, swaps), "left");
    communicator.broadcast(swaps, panel.ownerOf(0, 0));
    const { first, below, right, second } = quadrants(diagonalBlock(A, start), end - start);
    if (!swapLater) swapLines(lines(rows, "columns", 0, start), "rows", swaps);
    swapLines(lines(rows, "columns", end), "rows", swaps);
    sweep("trsm", first, right, { diagonal: "unit" });
    const left = spread(below, "rows", second.rowMap, "left");
    multiplyPanels(left, spread(right, "columns", second.columnMap, "right"), second, {
      alpha: -1,
    });
    swaps.forEach((row, k) => swaps[k] = start + row);
    checkpoint(controls, "LU factorization", end, A.rows);
  }
  for (const { start, end } of swapLater ? steps : []) {
    const L = A.view({ row: end, column: start, columns: end - start });
    swapLines(L, "rows", pivots.subarray(end).map((row) => row - end));
  }
}
