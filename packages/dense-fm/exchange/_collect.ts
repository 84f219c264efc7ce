// Brings a panel or a block together on some ranks, and deals it out again.

import type { View } from "@fermikit/kernels";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import { scratch, type Slot } from "./_scratch.ts";
import { type End, endOf, transfer, wholeMap } from "./_transfer.ts";
import { runEnd } from "../matrix/_windows.ts";

function wholeEnd(A: DenseMatrix, local: View | undefined, holds: (rank: number) => boolean): End {
  const share = { rowMap: wholeMap(A.rows), columnMap: wholeMap(A.columns) };
  return { local, shareOf: (rank) => holds(rank) ? share : undefined };
}

/** Copies all of A into `whole` on the ranks that want it, by default on all. */
export function replicate(
  A: DenseMatrix,
  whole: View | undefined,
  wants: (rank: number) => boolean = () => true,
): void {
  const { grid: { communicator }, kernels } = A;
  transfer({ communicator, kernels, source: endOf(A), target: wholeEnd(A, whole, wants) });
}

/** Overwrites A with the `whole` of one rank. */
export function dealOut(A: DenseMatrix, whole: View | undefined, root: number): void {
  const { grid: { communicator }, kernels } = A;
  const source = wholeEnd(A, whole, (rank) => rank === root);
  transfer({ communicator, kernels, source, target: endOf(A) });
}

/**
 * Lets the owner of a panel's first entry overwrite the whole panel. The other ranks take part
 * only by lending their rows, and get `undefined`.
 */
export function onOwner<T>(
  A: DenseMatrix,
  change: (whole: View) => T,
  slot: Slot = "block",
): T | undefined {
  const root = A.ownerOf(0, 0), isRoot = A.grid.communicator.rank === root;
  if (runEnd(A.rowMap, 0) === A.rows && runEnd(A.columnMap, 0) === A.columns) {
    return isRoot ? change(A.local) : undefined;
  }
  const whole = isRoot ? scratch(slot, A.rows, A.columns, A.scalar) : undefined;
  replicate(A, whole, (rank) => rank === root);
  const result = whole && change(whole);
  dealOut(A, whole, root);
  return result;
}
