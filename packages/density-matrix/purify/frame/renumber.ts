import { scalarWidth } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";
import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";

/** A new order and scale for the functions of a basis. */
export interface Numbering {
  /** The new index of each function. */
  readonly places: Int32Array;
  /** What each function is multiplied by, by old index. Default 1. */
  readonly factors?: Float64Array;
}

/** The matrix with its rows and columns moved and scaled. */
export function renumber(A: CsrMatrix, by: { rows: Numbering; columns: Numbering }): CsrMatrix {
  return transposeRenumbered(transposeRenumbered(A, by.rows), by.columns);
}

/** Renumbers the rows and makes them columns. Taking them in their new order keeps those sorted. */
function transposeRenumbered(A: CsrMatrix, { places, factors }: Numbering): CsrMatrix {
  const { rowStarts: starts, columnIndices: indices, values: from, scalar } = A;
  const olds = new Int32Array(A.rows), rowStarts = new Int32Array(A.columns + 1);
  for (let i = 0; i < A.rows; i++) olds[places[i]] = i;
  for (let k = 0; k < indices.length; k++) rowStarts[indices[k] + 1]++;
  for (let j = 0; j < A.columns; j++) rowStarts[j + 1] += rowStarts[j];

  const next = rowStarts.slice(), width = scalarWidth(scalar);
  const columnIndices = largeArray(Int32Array, indices.length),
    values = largeArray(Float64Array, from.length);
  for (let row = 0; row < A.rows; row++) {
    const i = olds[row], factor = factors ? factors[i] : 1;
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const to = next[indices[k]]++;
      columnIndices[to] = row;
      values[width * to] = factor * from[width * k];
      if (width === 2) values[2 * to + 1] = factor * from[2 * k + 1];
    }
  }
  return { rows: A.columns, columns: A.rows, scalar, rowStarts, columnIndices, values };
}
