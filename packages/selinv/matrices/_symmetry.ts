import { scalarWidth } from "@fermikit/kernels";
import type { CsrPattern, DistributedCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import { transposedValues } from "./_routing.ts";

/** An entry and its mirror image count as equal within this fraction of their rows' scale. */
const ROUNDING = 4 * Number.EPSILON;

/** The entry that differs most from its mirror image. */
export interface Asymmetry {
  /** The difference, over the largest entry of the row. */
  readonly defect: number;
  readonly row: number;
  readonly column: number;
}

/** Compares a matrix that fills the pattern with its transpose or adjoint. Collective. */
export function asymmetryOf(
  matrix: DistributedCsr,
  pattern: CsrPattern,
  conjugate: boolean,
): Asymmetry {
  const { communicator, rowOffsets, local: { rows, rowStarts, columnIndices, values, scalar } } =
    matrix;
  const mirrored = transposedValues(matrix, pattern), width = scalarWidth(scalar);
  const flips = conjugate && width === 2;
  let worst = { defect: 0, row: 0, column: 0 };
  for (let i = 0; i < rows; i++) {
    let largest = 0, difference = 0, at = 0;
    for (let p = width * rowStarts[i], end = width * rowStarts[i + 1]; p < end; p++) {
      const other = flips && p % 2 === 1 ? -mirrored[p] : mirrored[p];
      const size = Math.abs(values[p]), gap = Math.abs(values[p] - other);
      if (size > largest) largest = size;
      if (gap > difference) difference = gap, at = p;
    }
    const defect = difference && difference / Math.max(largest, difference);
    if (defect > worst.defect) {
      const row = rowOffsets[communicator.rank] + i;
      worst = { defect, row, column: columnIndices[Math.floor(at / width)] };
    }
  }
  return communicator.allGatherValue(worst).reduce((a, b) => b.defect > a.defect ? b : a);
}

/** Whether a matrix that fills the pattern equals its transpose, up to rounding. Collective. */
export function isSymmetric(matrix: DistributedCsr, pattern: CsrPattern): boolean {
  return asymmetryOf(matrix, pattern, false).defect <= ROUNDING;
}
