import { scalarWidth } from "@fermikit/kernels";
import type { CsrPattern, DistributedCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import { mirrorImages } from "./_routing.ts";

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
  const { values: mirrored, at: images } = mirrorImages(matrix, pattern),
    width = scalarWidth(scalar);
  const sign = conjugate ? -1 : 1;
  let worst = { defect: 0, row: 0, column: 0 };
  for (let i = 0; i < rows; i++) {
    let largest = 0, difference = 0, at = 0;
    for (let k = rowStarts[i], end = rowStarts[i + 1]; k < end; k++) {
      const p = width * k, q = width * images[k];
      let size = Math.abs(values[p]), gap = Math.abs(values[p] - mirrored[q]);
      if (width === 2) {
        size += Math.abs(values[p + 1]);
        gap += Math.abs(values[p + 1] - sign * mirrored[q + 1]);
      }
      if (size > largest) largest = size;
      if (gap > difference) difference = gap, at = k;
    }
    const defect = difference && difference / Math.max(largest, difference);
    if (defect > worst.defect) {
      const row = rowOffsets[communicator.rank] + i;
      worst = { defect, row, column: columnIndices[at] };
    }
  }
  return communicator.allGatherValue(worst).reduce((a, b) => b.defect > a.defect ? b : a);
}

/** Whether a matrix that fills the pattern equals its transpose, up to rounding. Collective. */
export function isSymmetric(matrix: DistributedCsr, pattern: CsrPattern): boolean {
  return asymmetryOf(matrix, pattern, false).defect <= ROUNDING;
}
