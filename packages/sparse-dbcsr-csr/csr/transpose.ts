import { largeArray } from "@fermikit/kernels/internal";
import type { CsrMatrix, CsrPattern } from "./csr_matrix.ts";

/** The transposed pattern. `source`, if given, receives each entry's place in the original. */
export function transposePattern(pattern: CsrPattern, source?: Int32Array): CsrPattern {
  const { rows, columns, rowStarts: starts, columnIndices: indices } = pattern;
  const rowStarts = new Int32Array(columns + 1),
    columnIndices = largeArray(Int32Array, indices.length);
  for (let k = 0; k < indices.length; k++) rowStarts[indices[k] + 1]++;
  for (let j = 0; j < columns; j++) rowStarts[j + 1] += rowStarts[j];
  const next = rowStarts.slice();
  for (let i = 0; i < rows; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const at = next[indices[k]]++;
      columnIndices[at] = i;
      if (source) source[at] = k;
    }
  }
  return { rows: columns, columns: rows, rowStarts, columnIndices };
}

/** The transpose; with `conjugate`, the adjoint. */
export function transposeCsr(
  matrix: CsrMatrix,
  options: { readonly conjugate?: boolean } = {},
): CsrMatrix {
  const source = largeArray(Int32Array, matrix.columnIndices.length),
    { scalar, values: old } = matrix;
  const pattern = transposePattern(matrix, source), values = largeArray(Float64Array, old.length);
  if (scalar === "real") {
    for (let k = 0; k < source.length; k++) values[k] = old[source[k]];
  } else {
    const sign = options.conjugate ? -1 : 1;
    for (let k = 0; k < source.length; k++) {
      values[2 * k] = old[2 * source[k]];
      values[2 * k + 1] = sign * old[2 * source[k] + 1];
    }
  }
  return { ...pattern, scalar, values };
}
