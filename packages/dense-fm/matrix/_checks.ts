// Refusals. Each rests on what all ranks know, so all of them throw.

import type { Operation, Triangle } from "@fermikit/kernels";
import { checkFlag, type Flag } from "@fermikit/kernels/internal";
import { position } from "./_entries.ts";
import { overlap, storedAxis } from "./_parts.ts";
import { forTriangleColumns } from "./_triangle.ts";
import type { DenseMatrix } from "./dense_matrix.ts";

/** Refuses a misspelt choice, which would otherwise pass for its opposite. */
export function checkChoices(choices: Partial<Record<Flag, string>>): void {
  for (const [name, choice] of Object.entries(choices)) checkFlag(name as Flag, choice);
}

export function refusePair(action: string, A: DenseMatrix, B: DenseMatrix, remedy: string): never {
  throw new RangeError(`Cannot ${action}: got a ${A} and a ${B}, ${remedy}`);
}

export function checkSameGrid(action: string, A: DenseMatrix, B: DenseMatrix): void {
  if (A.grid === B.grid || (A.grid.communicator.size === 1 && B.grid.communicator.size === 1)) {
    return;
  }
  refusePair(action, A, B, "bring them onto one grid with copyBetweenGrids");
}

/** The operands of a product or solve share their grid and scalar. */
export function checkCompatible(action: string, A: DenseMatrix, B: DenseMatrix): void {
  checkSameGrid(action, A, B);
  if (A.scalar !== B.scalar) refusePair(action, A, B, "copy the real one into a complex matrix");
}

/** op(A) has the size of B. */
export function checkSameSize(
  action: string,
  A: DenseMatrix,
  B: DenseMatrix,
  operation: Operation = "none",
): void {
  const rows = A[storedAxis("rows", operation)], columns = A[storedAxis("columns", operation)];
  if (rows !== B.rows || columns !== B.columns) {
    refusePair(action, A, B, `the second must be ${rows}×${columns}`);
  }
}

export function checkApart(action: string, input: DenseMatrix, output: DenseMatrix): void {
  if (overlap(input, output)) {
    throw new RangeError(`Cannot ${action}: the result shares entries with an operand, clone one`);
  }
}

export function checkSquare(action: string, A: DenseMatrix): void {
  if (A.rows !== A.columns) throw new RangeError(`Cannot ${action}: got a ${A}, give a square one`);
}

/** Refuses NaN and infinity, anywhere or in one triangle. */
export function checkFinite(action: string, A: DenseMatrix, triangle?: Triangle): void {
  let finite = true;
  const check = (j: number, first: number, last: number) => {
    finite &&= allFinite(A.data, position(A, first, j), position(A, last, j));
  };
  if (triangle) forTriangleColumns(A, triangle, true, check);
  else for (let j = 0; j < A.columnMap.localSize; j++) check(j, 0, A.rowMap.localSize);
  if (A.grid.communicator.allReduceNumber(finite ? 0 : 1, "max") > 0) {
    throw new RangeError(`Cannot ${action}: the ${A} holds NaN or infinity, give finite entries`);
  }
}

/** x · 0 is 0 unless x is NaN or infinite. Independent products keep the loop fast. */
function allFinite(data: Float64Array | Float32Array, start: number, end: number): boolean {
  let sum = 0, at = start;
  for (; at + 3 < end; at += 4) {
    sum += (data[at] * 0 + data[at + 1] * 0) + (data[at + 2] * 0 + data[at + 3] * 0);
  }
  for (; at < end; at++) sum += data[at] * 0;
  return sum === 0;
}
