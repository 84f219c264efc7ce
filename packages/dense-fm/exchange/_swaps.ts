// Row and column interchanges.

import { scalarWidth, subview, type View } from "@fermikit/kernels";
import { mapOf, otherAxis, ranksAlong } from "../matrix/_parts.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import type { Axis } from "../matrix/index_map.ts";
import { evenSteps } from "./_panels.ts";
import { numbersOf, scratch } from "./_scratch.ts";
import { TAG } from "./_transfer.ts";

const SWAPS_AT_ONCE = 16;

/** Swaps line k with line `pivots[k]`, for rising k or, backward, for falling k. */
export function swapLines(
  A: DenseMatrix,
  axis: Axis,
  pivots: Int32Array,
  direction: "forward" | "backward" = "forward",
): void {
  if (mapOf(A, otherAxis(axis)).localSize === 0) return;
  if (axis === "rows" && A.grid.rows === 1) return A.kernels.laswp(A.local, pivots, direction);
  const steps = evenSteps(pivots.length, SWAPS_AT_ONCE);
  if (direction === "backward") steps.reverse();
  for (const { start, end } of steps) {
    const origins = new Map<number, number>();
    for (let count = 0; count < end - start; count++) {
      const k = direction === "forward" ? start + count : end - 1 - count, other = pivots[k];
      const origin = origins.get(k) ?? k;
      origins.set(k, origins.get(other) ?? other).set(other, origin);
    }
    moveLines(A, axis, [...origins].filter(([to, from]) => to !== from));
  }
}

/** Overwrites each line `to` with the old line `from`. */
function moveLines(A: DenseMatrix, axis: Axis, moves: [to: number, from: number][]): void {
  const map = mapOf(A, axis), communicator = ranksAlong(A, axis), { local } = A;
  const length = local[otherAxis(axis)];
  const between = (sender: number, receiver: number) =>
    moves.filter(([to, from]) => map.owner(from) === sender && map.owner(to) === receiver);
  const bufferFor = (count: number) =>
    axis === "rows"
      ? scratch("pack", count, length, A.scalar, 2 * SWAPS_AT_ONCE * length)
      : scratch("pack", length, count, A.scalar, 2 * SWAPS_AT_ONCE * length);
  const copyLines = (from: View, sources: number[], to: View, targets: number[]) => {
    if (axis === "rows") return copyRows(from, sources, to, targets);
    sources.forEach((source, k) => {
      const target = subview(to, 0, targets[k], length, 1);
      A.kernels.copy("none", subview(from, 0, source, length, 1), target);
    });
  };
  // This rank's own lines come last out and first in, and so stay in the buffer.
  for (let step = 1; step <= map.ranks; step++) {
    const peer = (map.rank + step) % map.ranks;
    const sources = between(map.rank, peer).map(([, from]) => map.toLocal(from));
    if (sources.length === 0) continue;
    const buffer = bufferFor(sources.length);
    copyLines(local, sources, buffer, [...sources.keys()]);
    if (peer !== map.rank) communicator.send(peer, numbersOf(buffer), TAG);
  }
  for (let step = 0; step < map.ranks; step++) {
    const peer = (map.rank + step) % map.ranks;
    const targets = between(peer, map.rank).map(([to]) => map.toLocal(to));
    if (targets.length === 0) continue;
    const buffer = bufferFor(targets.length);
    if (peer !== map.rank) communicator.receiveInto(peer, numbersOf(buffer), TAG);
    copyLines(buffer, [...targets.keys()], local, targets);
  }
}

function copyRows(from: View, sources: number[], to: View, targets: number[]): void {
  const width = scalarWidth(from.scalar), read = from.data, write = to.data;
  for (let j = 0; j < from.columns; j++) {
    const source = from.offset + j * from.stride, target = to.offset + j * to.stride;
    for (let k = 0; k < sources.length; k++) {
      const p = width * (source + sources[k]), q = width * (target + targets[k]);
      write[q] = read[p];
      if (width === 2) write[q + 1] = read[p + 1];
    }
  }
}
