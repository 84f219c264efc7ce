// Triangular solves and products, which are one sweep over B in opposite directions.

import type { Coefficient, Diagonal, Operation, Side, Triangle } from "@fermikit/kernels";
import { replicate } from "../exchange/_collect.ts";
import { ownedSteps, panelWidth, spread } from "../exchange/_panels.ts";
import { scratch } from "../exchange/_scratch.ts";
import { diagonalBlock, isSerial, lines, mapOf, mixedAxis } from "../matrix/_parts.ts";
import { otherAxis, storedAxis } from "../matrix/_parts.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import { multiplyPanels } from "./_summa.ts";

export interface Sweep {
  readonly side?: Side;
  readonly triangle?: Triangle;
  readonly operation?: Operation;
  readonly diagonal?: Diagonal;
  readonly alpha?: Coefficient;
}

/** B ← α op(T)⁻¹ B ("trsm") or α op(T) B ("trmm"), or the same from the right. */
export function sweep(kernel: "trsm" | "trmm", T: DenseMatrix, B: DenseMatrix, how: Sweep): void {
  const { side = "left", triangle = "lower", operation = "none" } = how;
  const { diagonal = "general", alpha = 1 } = how, { kernels } = B;
  if (isSerial(B)) {
    return kernels[kernel](side, triangle, operation, diagonal, alpha, T.local, B.local);
  }
  if (B.rows === 0 || B.columns === 0) return;
  if (alpha !== 1) kernels.scale(alpha, B.local);
  const solving = kernel === "trsm", axis = mixedAxis(side), across = otherAxis(axis);
  const long = storedAxis(axis, operation);
  // Whether a line of B feeds the lines after it, or those before it
  const feedsLater = (triangle === "lower") === (long === "rows");
  const steps = ownedSteps(mapOf(B, axis), panelWidth(T, B));
  if (feedsLater !== solving) steps.reverse();

  for (const { start, end } of steps) {
    const current = lines(B, axis, start, end);
    const applyBlock = () => applyDiagonalBlock(kernel, diagonalBlock(T, start, end), current, how);
    if (solving) applyBlock();
    const [first, last] = feedsLater ? [end, T.rows] : [0, start];
    if (first < last) {
      const fed = lines(B, axis, first, last), sign = solving ? -1 : 1;
      const strip = lines(lines(T, otherAxis(long), start, end), long, first, last);
      const t = spread(strip, long, mapOf(fed, axis), "left");
      const b = spread(current, across, mapOf(fed, across), "right");
      if (side === "left") multiplyPanels(t, b, fed, { left: operation, alpha: sign });
      else multiplyPanels(b, t, fed, { right: operation, alpha: sign });
    }
    if (!solving) applyBlock();
  }
}

/** The same without α, for a small T and lines of B that have one owner. */
export function applyDiagonalBlock(
  kernel: "trsm" | "trmm",
  T: DenseMatrix,
  B: DenseMatrix,
  how: Sweep,
): void {
  const { side = "left", triangle = "lower", operation = "none", diagonal = "general" } = how;
  const map = mapOf(B, mixedAxis(side)), owner = map.owner(0);
  const block = map.rank === owner ? scratch("block", T.rows, T.rows, T.scalar) : undefined;
  const place = side === "left" ? "row" : "column";
  replicate(T, block, (rank) => B.grid.coordinatesOf(rank)[place] === owner);
  if (block) B.kernels[kernel](side, triangle, operation, diagonal, 1, block, B.local);
}
