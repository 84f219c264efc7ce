// A panel is a row of tiles, or a transposed column: one column for each variable after the tile.

import type { Communicator } from "@fermikit/blacs-grid";
import { scalarWidth, type View } from "@fermikit/kernels";
import type { Side, Span } from "../layout/_types.ts";
import { matrixAt, numbersOf } from "./_sweep.ts";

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
  panel: View,
  from: Side,
  to: Side,
  toSpan: Span,
  space: Float64Array,
): View {
  if (from === to) return panel;
  const { communicator, owners } = from.axis, { rows, scalar } = panel;
  const height = rows * scalarWidth(scalar);

  let wanted = numbersOf(panel);
  if (to.axis.communicator.size > 1) {
    const all = wanted, first = from.indices.length - panel.columns;
    let length = 0;
    forEachRun(from.indices, first, to.axis.owners, (owner, start, end) => {
      if (owner !== to.axis.communicator.rank) return;
      space.set(all.subarray(start * height, end * height), length);
      length += (end - start) * height;
    });
    wanted = space.subarray(0, length);
  }

  const turned = matrixAt(scalar, space, 0, rows, to.indices.length - toSpan.end);
  if (communicator.size === 1) return turned;
  const parts = communicator.allGather(wanted), used = parts.map(() => 0);
  if (wanted.buffer === space.buffer) parts[communicator.rank] = wanted.slice();
  forEachRun(to.indices, toSpan.end, owners, (owner, start, end) => {
    const part = parts[owner].subarray(used[owner], used[owner] += (end - start) * height);
    space.set(part, start * height);
  });
  return turned;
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
