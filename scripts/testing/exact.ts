// The oracle for density matrices: ml-matrix on the real 2n×2n form [[Re, −Im], [Im, Re]].

import { csrEntry, csrFromDense, type CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { CholeskyDecomposition, EigenvalueDecomposition, inverse, Matrix } from "ml-matrix";
import { seededRandom } from "./random.ts";

/** The solution of H c = ε S c. */
export interface ExactSpectrum {
  /** Rising. */
  readonly levels: number[];
  /** Σ w(ε) c c†. */
  matrix(weight: (energy: number) => number): CsrMatrix;
}

function realForm(A: CsrMatrix, copies: number): Matrix {
  const n = A.rows, M = Matrix.zeros(copies * n, copies * n);
  return M.apply((i, j) => {
    const { re, im } = csrEntry(A, i % n, j % n);
    M.set(i, j, (i < n) === (j < n) ? re : i < n ? -im : im);
  });
}

export function exactSpectrum(hamiltonian: CsrMatrix, overlap?: CsrMatrix): ExactSpectrum {
  const n = hamiltonian.rows,
    copies = hamiltonian.scalar === "complex" || overlap?.scalar === "complex" ? 2 : 1;
  const symmetric = (M: Matrix): Matrix => M.add(M.transpose()).div(2);
  const Z = overlap
    ? inverse(new CholeskyDecomposition(symmetric(realForm(overlap, copies))).lowerTriangularMatrix)
    : Matrix.eye(copies * n);
  const reduced = symmetric(Z.mmul(realForm(hamiltonian, copies)).mmul(Z.transpose()));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(reduced, {
    assumeSymmetric: true,
  });
  const C = Z.transpose().mmul(eigenvectorMatrix);
  return {
    levels: realEigenvalues.filter((_, index) => index % copies === 0),
    matrix(weight: (energy: number) => number): CsrMatrix {
      const M = C.clone().mulRowVector(realEigenvalues.map(weight)).mmul(C.transpose()),
        all = [...Array(n).keys()];
      return csrFromDense(
        all.map((i) =>
          all.map((j) => copies === 1 ? M.get(i, j) : { re: M.get(i, j), im: M.get(n + i, j) })
        ),
      );
    },
  };
}

/** The largest difference over the stored entries of `actual`; NaN if any is. */
export function worstDifference(actual: CsrMatrix, expected: CsrMatrix): number {
  let worst = 0;
  for (let i = 0; i < actual.rows; i++) {
    for (const j of actual.columnIndices.subarray(actual.rowStarts[i], actual.rowStarts[i + 1])) {
      const a = csrEntry(actual, i, j), b = csrEntry(expected, i, j);
      worst = Math.max(worst, Math.hypot(a.re - b.re, a.im - b.im));
    }
  }
  return worst;
}

/** A sparse Hermitian matrix: `diagonal(i)` plus noise of size `spread`, with three neighbours a side. */
export function randomHermitian(
  size: number,
  options: {
    seed: number;
    complex?: boolean;
    spread?: number;
    diagonal?: (index: number) => number;
  },
): CsrMatrix {
  const { complex, spread = 1, diagonal = () => 0 } = options, random = seededRandom(options.seed);
  const table = Array.from(
    { length: size },
    () => Array.from({ length: size }, () => ({ re: 0, im: 0 })),
  );
  for (let i = 0; i < size; i++) {
    table[i][i] = { re: diagonal(i) + spread * random(), im: 0 };
    for (const j of [i + 1, i + 2, i + 5].filter((j) => j < size && random() > -0.7)) {
      const re = spread * random(), im = complex ? spread * random() : 0;
      [table[i][j], table[j][i]] = [{ re, im }, { re, im: -im }];
    }
  }
  return csrFromDense(complex ? table : table.map((row) => row.map(({ re }) => re)));
}
