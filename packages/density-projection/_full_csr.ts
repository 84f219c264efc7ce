import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";

/** A real n × n matrix with every entry stored, around `values` given row by row. */
export function fullCsr(n: number, values: Float64Array): CsrMatrix {
  const rowStarts = Int32Array.from({ length: n + 1 }, (_, i) => i * n);
  const columnIndices = new Int32Array(n * n);
  for (let j = 0; j < n; j++) columnIndices[j] = j;
  for (let i = 1; i < n; i++) columnIndices.copyWithin(i * n, 0, n);
  return { rows: n, columns: n, scalar: "real", rowStarts, columnIndices, values };
}
