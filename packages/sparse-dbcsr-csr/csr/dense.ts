import { type Complex, scalarWidth } from "@fermikit/kernels";
import type { CsrMatrix } from "./csr_matrix.ts";
import { csrFromTriplets } from "./triplets.ts";

const MOST_DENSE_BYTES = 2 ** 33;

/**
 * A small matrix from its rows, without the zeros; complex if any entry is.
 *
 * @example
 * ```ts
 * import { csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals([...csrFromDense([[0, 2], [3, 0]]).columnIndices], [1, 0]);
 * ```
 */
export function csrFromDense(table: readonly (readonly (number | Complex)[])[]): CsrMatrix {
  const rows = table.length, columns = table[0]?.length ?? 0;
  const real = table.every((row) => row.every((entry) => typeof entry === "number"));
  const rowIndices: number[] = [], columnIndices: number[] = [], values: number[] = [];
  table.forEach((row, i) => {
    if (row.length !== columns) {
      throw new RangeError(`Cannot use row ${i}: it has ${row.length} entries, give ${columns}`);
    }
    row.forEach((entry, j) => {
      const { re, im } = typeof entry === "number" ? { re: entry, im: 0 } : entry;
      if (re === 0 && im === 0) return;
      rowIndices.push(i);
      columnIndices.push(j);
      values.push(...real ? [re] : [re, im]);
    });
  });
  const scalar = real ? "real" : "complex";
  return csrFromTriplets({ rows, columns, scalar, rowIndices, columnIndices, values });
}

/** All entries, column by column. More than 8 GiB is refused. */
export function csrToDense(matrix: CsrMatrix): Float64Array {
  const { rows, columns, rowStarts, columnIndices, values } = matrix;
  const width = scalarWidth(matrix.scalar), bytes = 8 * width * rows * columns;
  if (bytes > MOST_DENSE_BYTES) {
    throw new RangeError(
      `Cannot make a dense copy of a ${rows}×${columns} matrix: it takes ` +
        `${(bytes / 1e9).toFixed(1)} GB and the limit is 8 GiB, keep it sparse`,
    );
  }
  const dense = new Float64Array(bytes / 8);
  for (let i = 0; i < rows; i++) {
    for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) {
      const at = width * (i + rows * columnIndices[k]);
      for (let part = 0; part < width; part++) dense[at + part] = values[width * k + part];
    }
  }
  return dense;
}
