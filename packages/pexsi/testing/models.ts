// Small Hamiltonians for the tests.

import type { Complex } from "@fermikit/kernels";
import { csrFromTriplets, type CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";

/** A diagonal matrix. */
export function diagonal(values: readonly number[]): CsrMatrix {
  const indices = values.map((_, i) => i);
  const rows = values.length;
  return csrFromTriplets({
    rows,
    columns: rows,
    rowIndices: indices,
    columnIndices: indices,
    values,
  });
}

/** A ring with the given on-site values and hoppings to the next site. */
export function ring(
  size: number,
  onSite: number | ((site: number) => number),
  hopping: number | Complex | ((site: number) => number),
): CsrMatrix {
  const sites = Array.from({ length: size }, (_, i) => i);
  const scalar = typeof hopping === "object" ? "complex" : "real";
  const values = [onSite, hopping].flatMap((term) =>
    sites.flatMap((i) => {
      const value = typeof term === "function" ? term(i) : term;
      if (typeof value === "object") return [value.re, value.im];
      return scalar === "complex" ? [value, 0] : [value];
    })
  );
  return csrFromTriplets({
    rows: size,
    columns: size,
    scalar,
    rowIndices: [...sites, ...sites],
    columnIndices: [...sites, ...sites.map((i) => (i + 1) % size)],
    values,
  }, { mirror: "hermitian" });
}

/** A periodic square lattice with hopping −1 and no diagonal. */
export function squareLattice(side: number): CsrMatrix {
  const sites = Array.from({ length: side * side }, (_, i) => i);
  return csrFromTriplets({
    rows: sites.length,
    columns: sites.length,
    rowIndices: [...sites, ...sites],
    columnIndices: [
      ...sites.map((i) => i - i % side + (i + 1) % side),
      ...sites.map((i) => (i + side) % sites.length),
    ],
    values: [...sites, ...sites].map(() => -1),
  }, { mirror: "symmetric" });
}

/** Copies of a matrix along the diagonal, which makes every level degenerate. */
export function copies(matrix: CsrMatrix, count: number): CsrMatrix {
  const { rows, rowStarts, columnIndices, values, scalar } = matrix;
  const each = Array.from({ length: count }, (_, copy) => copy * rows);
  const rowOf = Array.from(columnIndices, (_, k) => rowStarts.findLastIndex((start) => start <= k));
  return csrFromTriplets({
    rows: count * rows,
    columns: count * rows,
    scalar,
    rowIndices: each.flatMap((offset) => rowOf.map((i) => i + offset)),
    columnIndices: each.flatMap((offset) => Array.from(columnIndices, (j) => j + offset)),
    values: each.flatMap(() => [...values]),
  });
}
