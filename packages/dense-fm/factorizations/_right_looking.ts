// The distributed Cholesky and LU factorizations: factor a panel, then update all that follows it.
//
// Both look ahead. The owners of the next panel update, factor and send it before the rest of
// their share, so that the other ranks find it waiting.

import type { RunControls } from "@fermikit/blacs-grid";
import type { View } from "@fermikit/kernels";
import { checkpoint } from "../_controls.ts";
import { onOwner } from "../exchange/_collect.ts";
import { ownedSteps, panelWidth, pickRows, realign, sendAhead } from "../exchange/_panels.ts";
import { spread, type Step } from "../exchange/_panels.ts";
import { swapLines } from "../exchange/_swaps.ts";
import { AHEAD_TAG, wholeMap } from "../exchange/_transfer.ts";
import { diagonalBlock, isSerial, lines, quadrants } from "../matrix/_parts.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import { multiplyPanels, panelLines } from "../products/_summa.ts";
import { applyDiagonalBlock } from "../products/_sweep.ts";
import { agreeOnFailure } from "./_pivots.ts";

/** The lower triangle of A ← L with A = L L†. Returns the first pivot that is not positive, or −1. */
export function factorCholesky(A: DenseMatrix, controls: RunControls): number {
  if (isSerial(A)) return A.kernels.potrf("lower", A.local);
  let failure = -1;
  const factorPanel = ({ start, end }: Step) => {
    const { first, below } = quadrants(diagonalBlock(A, start), end - start);
    const index = onOwner(first, (block) => A.kernels.potrf("lower", block)) ?? -1;
    if (index >= 0 && failure < 0) failure = start + index;
    applyDiagonalBlock("trsm", first, below, { side: "right", operation: "adjoint" });
    return sendAhead(below);
  };
  const update = { right: "adjoint", alpha: -1 } as const;
  const triangle = { ...update, triangle: "lower" } as const;
  const steps = ownedSteps(A.columnMap, panelWidth(A));
  let receive = steps[0] && factorPanel(steps[0]);
  steps.slice(1).forEach((next, k) => {
    const { below, second: rest } = quadrants(
      diagonalBlock(A, steps[k].start),
      next.start - steps[k].start,
    );
    const left = receive("left"), right = realign(below, left, "rows", rest.columnMap, "right");
    const ahead = quadrants(rest, next.end - next.start);
    const [leftTop, leftBottom] = cut(left, "rows", ahead.first.rowMap.localSize);
    const [rightTop, rightBottom] = cut(right, "rows", ahead.first.columnMap.localSize);
    multiplyPanels(leftTop, rightTop, ahead.first, triangle);
    multiplyPanels(leftBottom, rightTop, ahead.below, update);
    receive = factorPanel(next);
    multiplyPanels(leftBottom, rightBottom, ahead.second, triangle);
    checkpoint(controls, "Cholesky factorization", next.end, A.rows);
  });
  return agreeOnFailure(A, failure);
}

/** A ← L and U with P A = L U, by partial pivoting. A zero pivot stays in U. */
export function factorLu(A: DenseMatrix, pivots: Int32Array, controls: RunControls): void {
  const steps = ownedSteps(A.columnMap, panelWidth(A));
  // Where columns are whole, L takes all later swaps at the end, while a column is in the cache.
  const swapLater = A.grid.rows === 1;
  let receive = steps[0] && factorLuPanel(A, steps[0]);
  steps.forEach(({ start, end }, k) => {
    const { panel, swaps } = receive(), rows = lines(A, "rows", start);
    if (!swapLater) swapLines(lines(rows, "columns", 0, start), "rows", swaps);
    swapLines(lines(rows, "columns", end), "rows", swaps);
    pivots.set(swaps.map((row) => start + row), start);
    if (end === A.rows) return;

    const { first, right, second: rest } = quadrants(diagonalBlock(A, start), end - start);
    const [top, L] = cut(panel, "rows", first.rowMap.localSize);
    const block = realign(first, top, "rows", wholeMap(first.rows), "block");
    const U = spread(right, "columns", rest.columnMap, "right");
    A.kernels.trsm("left", "lower", "none", "unit", 1, block, U);
    if (U.data !== A.data) pickRows(A.kernels, U, right.rowMap, right.local);

    const width = steps[k + 1].end - end, ahead = lines(rest, "columns", 0, width);
    const [nearU, farU] = cut(U, "columns", ahead.columnMap.localSize);
    multiplyPanels(L, nearU, ahead, { alpha: -1 });
    receive = factorLuPanel(A, steps[k + 1]);
    multiplyPanels(L, farU, lines(rest, "columns", width), { alpha: -1 });
    checkpoint(controls, "LU factorization", end + width, A.rows);
  });
  for (const { start, end } of swapLater ? steps : []) {
    const L = A.view({ row: end, column: start, columns: end - start });
    swapLines(L, "rows", pivots.subarray(end).map((row) => row - end));
  }
}

/** Factors a panel on one rank. The function that is returned waits for it and for its swaps. */
function factorLuPanel(
  A: DenseMatrix,
  { start, end }: Step,
): () => { panel: View; swaps: Int32Array } {
  const { rowCommunicator, columnCommunicator, column, columns } = A.grid;
  const part = A.view({ row: start, column: start, columns: end - start });
  const swaps = new Int32Array(end - start), owner = part.columnMap.owner(0);
  onOwner(part, (whole) => A.kernels.getrf(whole, swaps), "stage");
  if (column === owner) {
    columnCommunicator.broadcast(swaps, part.rowMap.owner(0));
    for (let step = 1; step < columns; step++) {
      rowCommunicator.send((column + step) % columns, swaps, AHEAD_TAG);
    }
  }
  const receive = sendAhead(part);
  return () => {
    if (column !== owner) rowCommunicator.receiveInto(owner, swaps, AHEAD_TAG);
    return { panel: receive("left"), swaps };
  };
}

function cut(panel: View, axis: "rows" | "columns", at: number): [View, View] {
  return [panelLines(panel, axis, 0, at), panelLines(panel, axis, at, panel[axis] - at)];
}
