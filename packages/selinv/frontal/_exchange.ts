// A panel is a row of tiles, or a transposed column: one column for each variable after the tile.

import type { Communicator } from "@fermikit/blacs-grid";
import type { View } from "@fermikit/kernels";
import type { Side, Span } from "../layout/_types.ts";
import { matrixAt, numbersOf, type Sweep } from "./_sweep.ts";

/** Overwrites a contiguous matrix with that of `root`. */
export function broadcast(communicator: Communicator, matrix: View, root: number): void {
  if (communicator.size > 1) communicator.broadcast(numbersOf(matrix), root);
}

/** Adds up a contiguous matrix over the ranks. */
export function sumOver(communicator: Communicator, matrix: View): void {
  if (communicator.size > 1) communicator.allReduce(numbersOf(matrix), "sum");
}

/**
 * Turns a panel over this rank's part of one side of a front into the panel over its part of the
 * other side. The result is in `space`, unless it is the same panel.
 */
export function turn(
  sweep: Sweep,
  panel: View,
  from: Side,
  to: Side,
  toSpan: Span,
  space: Float64Array,
): View {
  if (from === to) return panel;
  const { communicator, owners } = from.axis, height = panel.rows * sweep.width;
  // Each rank along `from` has some of the wanted variables. Their parts are laid end to end.
  const parts = communicator.size === 1 ? space : sweep.panels[4];
  const starts = new Array<number>(communicator.size + 1).fill(0);
  forEachRun(to.indices, toSpan.end, owners, (owner, start, end) => {
    starts[owner + 1] += (end - start) * height;
  });
  for (let rank = 0; rank < communicator.size; rank++) starts[rank + 1] += starts[rank];

  const mine = numbersOf(panel), first = from.indices.length - panel.columns;
  let at = starts[communicator.rank];
  forEachRun(from.indices, first, to.axis.owners, (owner, start, end) => {
    if (owner !== to.axis.communicator.rank) return;
    parts.set(mine.subarray(start * height, end * height), at);
    at += (end - start) * height;
  });
  if (communicator.size > 1) {
    for (let rank = 0; rank < communicator.size; rank++) {
      communicator.broadcast(parts.subarray(starts[rank], starts[rank + 1]), rank);
    }
    forEachRun(to.indices, toSpan.end, owners, (owner, start, end) => {
      const part = parts.subarray(starts[owner], starts[owner] += (end - start) * height);
      space.set(part, start * height);
    });
  }
  return matrixAt(panel.scalar, space, 0, panel.rows, to.indices.length - toSpan.end);
}

/** Visits the runs of variables with one owner, counting from `first`. */
function forEachRun(
  indices: Int32Array,
  first: number,
  owners: Int32Array,
  visit: (owner: number, start: number, end: number) => void,
): void {
  for (let start = first, end = first; start < indices.length; start = end) {
    const owner = owners[indices[start]];
    while (end < indices.length && owners[indices[end]] === owner) end++;
    visit(owner, start - first, end - first);
  }
}
