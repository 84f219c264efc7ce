// Small Hamiltonians for the tests.

import type { Complex, Scalar } from "@fermikit/kernels";
import { csrFromDense, csrFromTriplets, type CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { seededRandom } from "@testing/random.ts";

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

/** A sparse Hermitian matrix with a given diagonal, whose other entries are at most `coupling`. */
export function randomHermitian(
  onSite: readonly number[],
  { coupling, scalar, seed }: { coupling: number; scalar: Scalar; seed: number },
): CsrMatrix {
  const random = seededRandom(seed);
  const entry = () => coupling * random();
  const rows: (number | Complex)[][] = onSite.map((value, i) =>
    onSite.map((_, j) => i === j ? value : 0)
  );
  for (let i = 0; i < onSite.length; i++) {
    for (let j = 0; j < i; j++) {
      if (j !== i - 1 && Math.abs(random()) * onSite.length > 2) continue;
      const [re, im] = [entry(), entry()];
      [rows[i][j], rows[j][i]] = scalar === "real" ? [re, re] : [{ re, im }, { re, im: -im }];
    }
  }
  return csrFromDense(rows);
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
