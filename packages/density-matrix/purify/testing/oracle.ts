// Exact answers by ml-matrix, and models to ask about.

import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import type { Complex } from "@fermikit/kernels";
import {
  csrEntry,
  csrFromDense,
  csrFromTriplets,
  csrIdentity,
  type CsrMatrix,
} from "@fermikit/sparse-dbcsr-csr/csr";
import { seededRandom } from "@testing/random.ts";
import type { PurifyChannel } from "../problem.ts";

export interface Exact {
  /** The levels, rising. */
  readonly levels: number[];
  /** ‖S⁻¹‖. */
  readonly inverseNorm: number;
  /** The largest difference of a matrix's entries from those of Σ f(ε) c c†. */
  distance(A: CsrMatrix, f: (energy: number) => number): number;
}

/** Complex matrices become real ones of twice the order, in which each level occurs twice. */
export function solveExactly({ hamiltonian, overlap }: PurifyChannel): Exact {
  const n = hamiltonian.rows,
    parts = [hamiltonian, overlap].some((A) => A?.scalar === "complex") ? 2 : 1;
  const embed = (A: CsrMatrix) =>
    new Matrix(parts * n, parts * n).apply(function (this: Matrix, i, j) {
      const { re, im } = csrEntry(A, i % n, j % n);
      this.set(i, j, i < n === j < n ? re : i < n ? -im : im);
    });
  const symmetric = (A: Matrix) =>
    new EigenvalueDecomposition(Matrix.add(A, A.transpose()).div(2), { assumeSymmetric: true });
  const S = symmetric(embed(overlap ?? csrIdentity(n)));
  const Z = S.eigenvectorMatrix.mulRowVector(S.realEigenvalues.map((value) => value ** -0.5));
  const { realEigenvalues: energies, eigenvectorMatrix } = symmetric(
    Z.transpose().mmul(embed(hamiltonian)).mmul(Z),
  );
  const C = Z.mmul(eigenvectorMatrix).to2DArray();

  return {
    levels: energies.filter((_, k) => k % parts === 0),
    inverseNorm: 1 / Math.min(...S.realEigenvalues),
    distance(A, f) {
      const weights = energies.map(f);
      const entry = (i: number, j: number) =>
        weights.reduce((sum, w, k) => sum + w * C[i][k] * C[j][k], 0);
      let worst = 0;
      for (let i = 0; i < n; i++) {
        for (const j of A.columnIndices.subarray(A.rowStarts[i], A.rowStarts[i + 1])) {
          const { re, im } = csrEntry(A, i, j);
          worst = Math.max(
            worst,
            Math.hypot(re - entry(i, j), im - (parts === 2 ? entry(i + n, j) : 0)),
          );
        }
      }
      return worst;
    },
  };
}

export function diagonalMatrix(...values: number[]): CsrMatrix {
  return { ...csrIdentity(values.length), values: Float64Array.from(values) };
}

/** Sites in a row, whose bonds take the hoppings in turn. */
export function chain(
  size: number,
  hoppings: readonly number[],
  { onSite = 0, closed = false } = {},
): CsrMatrix {
  const bonds = Array.from({ length: closed ? size : size - 1 }, (_, i) => i);
  const sites = Array.from({ length: size }, (_, i) => i);
  return csrFromTriplets({
    rows: size,
    columns: size,
    rowIndices: Int32Array.from([...bonds, ...sites]),
    columnIndices: Int32Array.from([...bonds.map((i) => (i + 1) % size), ...sites]),
    values: Float64Array.from([
      ...bonds.map((i) => hoppings[i % hoppings.length]),
      ...sites.map(() => onSite),
    ]),
  }, { mirror: "symmetric" });
}

/** A disordered chain with unnormalized functions, in which every third site lies below a gap. */
export function randomInsulator(
  size: number,
  seed: number,
  complex = false,
): Required<Omit<PurifyChannel, "weight">> {
  const random = seededRandom(seed);
  const norms = Array.from({ length: size }, () => 1.5 + random());
  const banded = (diagonal: (i: number) => number, coupling: number) => {
    const rows = norms.map(() => norms.map((): number | Complex => 0));
    for (let i = 0; i < size; i++) {
      rows[i][i] = diagonal(i) * norms[i] ** 2;
      for (let j = Math.max(0, i - 2); j < i; j++) {
        const [re, im] = [random(), random()].map((value) =>
          value * coupling * norms[i] * norms[j]
        );
        [rows[i][j], rows[j][i]] = complex ? [{ re, im }, { re, im: -im }] : [re, re];
      }
    }
    return csrFromDense(rows);
  };
  return {
    hamiltonian: banded((i) => (i % 3 === 0 ? -1 : 1) + 0.2 * random(), 0.12),
    overlap: banded(() => 1, 0.12),
  };
}
