// Panels: a few rows or columns of one matrix, brought to the ranks that update another.

import { type Kernels, subview, type View } from "@fermikit/kernels";
import { isSerial, mapOf, otherAxis, ranksAlong } from "../matrix/_parts.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import type { Axis, IndexMap } from "../matrix/index_map.ts";
import { isContiguous, numbersOf, scratch, type Slot } from "./_scratch.ts";
import { AHEAD_TAG, type Share, transfer, wholeMap } from "./_transfer.ts";
import { alignedMaps, runEnd, seenFrom, sliceMap } from "../matrix/_windows.ts";

/** The rows or columns from `start` up to `end`. */
export interface Step {
  readonly start: number;
  readonly end: number;
}

/**
 * The lines in a panel: enough for fast products, but few beside this rank's share of the operands.
 * On four ranks a pair of panels takes a sixteenth of it, so that with their copies in transit a
 * rank stays within a third of the whole. Fewer ranks take wider panels, for speed.
 */
export function panelWidth(...operands: DenseMatrix[]): number {
  const { grid } = operands[0];
  let entries = 0, length = 1;
  operands.forEach(({ data, rowMap, columnMap }, index) => {
    if (operands.findIndex((other) => other.data === data) < index) return;
    entries += rowMap.extent * columnMap.extent / grid.communicator.size;
    length = Math.max(length, rowMap.extent / grid.rows + columnMap.extent / grid.columns);
  });
  const ranks = grid.communicator.size,
    parts = ranks === 1 ? 1.5 : ranks === 2 ? 7 : Math.max(4, 64 / ranks);
  return Math.min(256, Math.max(8, 8 * Math.floor(entries / (parts * length) / 8)));
}

/** Cuts `size` indices into steps of `width`. */
export function evenSteps(size: number, width: number): Step[] {
  return Array.from({ length: Math.ceil(size / width) }, (_, step) => {
    return { start: step * width, end: Math.min(size, (step + 1) * width) };
  });
}

/** Cuts the first `size` indices into steps of `width` at most, each with one owner. */
export function ownedSteps(map: IndexMap, width: number, size = map.size): Step[] {
  const steps: Step[] = [];
  for (let start = 0; start < size; start = steps.at(-1)!.end) {
    const run = Math.min(size, runEnd(map, start)) - start;
    const length = run > 4 * width ? width : Math.ceil(run / Math.ceil(run / width));
    steps.push({ start, end: start + length });
  }
  return steps;
}

/**
 * The entries of a panel at those indices of its `long` axis that this rank holds under `wanted`,
 * and at all indices of its other axis. The result is not transposed, and may be A's own storage.
 */
export function spread(A: DenseMatrix, long: Axis, wanted: IndexMap, slot: Slot): View {
  if (isSerial(A)) return A.local;
  const held = mapOf(A, long);
  if (alignedMaps(held, wanted)) return widen(A, long, slot);
  return realign(A, widen(A, long, "stage"), long, wanted, slot);
}

/**
 * Sends columns that have one owner along the rows of the grid, without waiting for anyone. The
 * function that is returned gives this rank's rows of them, as `spread` would.
 */
export function sendAhead(A: DenseMatrix): (slot: Slot) => View {
  const { rowCommunicator: communicator, column, columns } = A.grid, { local, rowMap } = A;
  const owner = A.columnMap.owner(0);
  if (column === owner && columns > 1 && local.rows > 0) {
    const packed = panelScratch(A, "rows", rowMap, "pack");
    A.kernels.copy("none", local, packed);
    for (let step = 1; step < columns; step++) {
      communicator.send((column + step) % columns, numbersOf(packed), AHEAD_TAG);
    }
  }
  return (slot) => {
    if (column === owner) return local;
    const panel = panelScratch(A, "rows", rowMap, slot);
    if (panel.rows > 0) communicator.receiveInto(owner, numbersOf(panel), AHEAD_TAG);
    return panel;
  };
}

/** Completes the narrow axis, among the ranks that hold the same indices of the long one. */
function widen(A: DenseMatrix, long: Axis, slot: Slot): View {
  const held = mapOf(A, long), narrow = mapOf(A, otherAxis(long)), { local, kernels } = A;
  if (narrow.ranks === 1) return local;
  const communicator = ranksAlong(A, narrow.axis);
  const panel = panelScratch(A, long, held, slot);
  if (held.localSize === 0 || narrow.size === 0) return panel;
  if (runEnd(narrow, 0) === narrow.size) {
    const root = narrow.owner(0);
    const ready = narrow.rank === root && isContiguous(local);
    if (narrow.rank === root && !ready) kernels.copy("none", local, panel);
    communicator.broadcast(numbersOf(ready ? local : panel), root);
    return ready ? local : panel;
  }
  const mine = wholeMap(held.localSize), all = share(long, mine, wholeMap(narrow.size));
  transfer({
    communicator,
    kernels,
    source: { local, shareOf: (rank) => share(long, mine, seenFrom(narrow, rank)) },
    target: { local: panel, shareOf: () => all },
  });
  return panel;
}

/** Turns what `spread` gave for A's own map of the long axis into what it gives for `wanted`. */
export function realign(
  A: DenseMatrix,
  wide: View,
  long: Axis,
  wanted: IndexMap,
  slot: Slot,
): View {
  const held = mapOf(A, long), narrow = wholeMap(A[otherAxis(long)]);
  if (alignedMaps(held, wanted)) return wide;
  const panel = panelScratch(A, long, wanted, slot);
  const wantedBy = (rank: number) =>
    wanted.axis === long && wanted.ranks > 1 ? seenFrom(wanted, rank) : wanted;
  transfer({
    communicator: ranksAlong(A, long),
    kernels: A.kernels,
    source: { local: wide, shareOf: (rank) => share(long, seenFrom(held, rank), narrow) },
    target: { local: panel, shareOf: (rank) => share(long, wantedBy(rank), narrow) },
  });
  return panel;
}

function share(long: Axis, longMap: IndexMap, narrowMap: IndexMap): Share {
  return long === "rows"
    ? { rowMap: longMap, columnMap: narrowMap }
    : { rowMap: narrowMap, columnMap: longMap };
}

/** Room for this rank's part of a panel, and for longer panels of the same matrix after it. */
export function panelScratch(A: DenseMatrix, long: Axis, map: IndexMap, slot: Slot): View {
  const width = A[otherAxis(long)];
  const reserve = width * sliceMap(map, -map.offset, map.extent).localSize;
  return long === "rows"
    ? scratch(slot, map.localSize, width, A.scalar, reserve)
    : scratch(slot, width, map.localSize, A.scalar, reserve);
}

/** Copies the rows of a whole panel that this rank holds under `map`. */
export function pickRows(kernels: Kernels, whole: View, map: IndexMap, mine: View): void {
  for (let index = 0, local = 0; index < map.size; index = runEnd(map, index)) {
    if (map.owner(index) !== map.rank) continue;
    const count = runEnd(map, index) - index;
    const target = subview(mine, local, 0, count, mine.columns);
    kernels.copy("none", subview(whole, index, 0, count, whole.columns), target);
    local += count;
  }
}
