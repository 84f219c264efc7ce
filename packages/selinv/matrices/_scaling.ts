import type { CsrMatrix, DistributedCsr } from "@fermikit/sparse-dbcsr-csr/csr";

const MAX_ROUNDS = 12;
/** Scaling ends when the largest entries of all rows are within this factor. */
const BALANCED = 256;

/**
 * Scales r with |A(i,j)| ≤ √(r(i) r(j)), nearly reached in every row, by Ruiz's iteration. Pivots
 * are judged against them, so that neither units nor a few huge entries matter. Zero for an empty
 * row. Collective.
 */
export function rowScales(matrix: DistributedCsr, symmetric: boolean): Float64Array {
  const { communicator, local, rowOffsets } = matrix, size = local.columns;
  const weights = new Float64Array(size).fill(1), largest = new Float64Array(size);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    findLargest(local, rowOffsets[communicator.rank], weights, largest.fill(0), symmetric);
    communicator.allReduce(largest, "max");
    let least = Infinity, most = 0;
    for (let i = 0; i < size; i++) {
      if (largest[i] === 0) continue;
      weights[i] /= Math.sqrt(largest[i]);
      least = Math.min(least, largest[i]);
      most = Math.max(most, largest[i]);
    }
    if (most <= BALANCED * least) break;
  }
  return weights.map((weight, i) => largest[i] === 0 ? 0 : 1 / weight / weight);
}

/** The largest weighted part of an entry in each row and, unless they are alike, column. */
function findLargest(
  { rows, rowStarts, columnIndices, values, scalar }: CsrMatrix,
  firstRow: number,
  weights: Float64Array,
  largest: Float64Array,
  symmetric: boolean,
): void {
  const complex = scalar === "complex";
  for (let row = 0, i = firstRow; row < rows; row++, i++) {
    const weight = weights[i];
    let most = 0;
    for (let k = rowStarts[row], end = rowStarts[row + 1]; k < end; k++) {
      const j = columnIndices[k];
      const part = complex
        ? Math.max(Math.abs(values[2 * k]), Math.abs(values[2 * k + 1]))
        : Math.abs(values[k]);
      const size = part * weight * weights[j];
      if (size > most) most = size;
      if (!symmetric && size > largest[j]) largest[j] = size;
    }
    if (most > largest[i]) largest[i] = most;
  }
}
