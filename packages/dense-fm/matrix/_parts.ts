// Views by axis, so that an algorithm for rows serves columns too.

import type { Communicator } from "@fermikit/blacs-grid";
import type { Operation, Side } from "@fermikit/kernels";
import type { DenseMatrix } from "./dense_matrix.ts";
import type { Axis, IndexMap } from "./index_map.ts";
import { alignedMaps, runEnd } from "./_windows.ts";

export function otherAxis(axis: Axis): Axis {
  return axis === "rows" ? "columns" : "rows";
}

/** The axis of A that is this axis of op(A). */
export function storedAxis(axis: Axis, operation: Operation): Axis {
  return operation === "none" ? axis : otherAxis(axis);
}

/** The axis of B that a factor on this side mixes. */
export function mixedAxis(side: Side): Axis {
  return side === "left" ? "rows" : "columns";
}

export function mapOf(A: DenseMatrix, axis: Axis): IndexMap {
  return axis === "rows" ? A.rowMap : A.columnMap;
}

/** The ranks that differ from this one only in the rows, or the columns, that they hold. */
export function ranksAlong(A: DenseMatrix, axis: Axis): Communicator {
  return axis === "rows" ? A.grid.columnCommunicator : A.grid.rowCommunicator;
}

export function isSerial(A: DenseMatrix): boolean {
  return A.grid.communicator.size === 1;
}

/** The rows or columns from `start` up to `end`. */
export function lines(A: DenseMatrix, axis: Axis, start: number, end = A[axis]): DenseMatrix {
  return A.view(
    axis === "rows" ? { row: start, rows: end - start } : { column: start, columns: end - start },
  );
}

/** The square on the diagonal from `start` up to `end`. */
export function diagonalBlock(A: DenseMatrix, start: number, end = A.rows): DenseMatrix {
  return A.view({ row: start, column: start, rows: end - start, columns: end - start });
}

/** The four parts of a square matrix that is cut near its middle, or at `cut`. */
export function quadrants(
  A: DenseMatrix,
  cut = middleOf(A),
): Record<"first" | "below" | "right" | "second", DenseMatrix> {
  return {
    first: diagonalBlock(A, 0, cut),
    below: A.view({ row: cut, columns: cut }),
    right: A.view({ rows: cut, column: cut }),
    second: diagonalBlock(A, cut),
  };
}

function middleOf({ columns, columnMap }: DenseMatrix): number {
  const boundary = runEnd(columnMap, columns >> 1);
  return 4 * boundary <= 3 * columns ? boundary : columns >> 1;
}

/** Whether two views have entries in common. All ranks agree on it. */
export function overlap(A: DenseMatrix, B: DenseMatrix): boolean {
  const meet = (a: IndexMap, b: IndexMap) =>
    Math.max(a.offset, b.offset) < Math.min(a.offset + a.size, b.offset + b.size);
  return A.data === B.data && meet(A.rowMap, B.rowMap) && meet(A.columnMap, B.columnMap);
}

/** Whether every rank holds the same entries of both matrices. */
export function aligned(A: DenseMatrix, B: DenseMatrix): boolean {
  return alignedMaps(A.rowMap, B.rowMap) && alignedMaps(A.columnMap, B.columnMap);
}
