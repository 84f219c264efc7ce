// Seeded matrices, and dense answers for them from ml-matrix.

import type { Scalar } from "@fermikit/kernels";
import {
  addCsr,
  csrFromTriplets,
  csrIdentity,
  type CsrMatrix,
  csrToDense,
  toComplexCsr,
} from "@fermikit/sparse-dbcsr-csr/csr";
import { seededRandom } from "@testing/random.ts";
import { CholeskyDecomposition, EigenvalueDecomposition, inverse, Matrix } from "ml-matrix";
import type { Shift, Symmetry } from "../types.ts";

export interface Model {
  /** Sites along x and y of a lattice with open ends. */
  readonly shape: readonly [number, number];
  readonly orbitals?: number;
  readonly scalar?: Scalar;
  readonly symmetry?: Symmetry;
  /** The size of the couplings within a site. With 0, only neighbors couple. */
  readonly onSite?: number;
  readonly seed?: number;
}

/** Random couplings between all orbitals of a site and of its four neighbors. */
export function lattice(model: Model): CsrMatrix {
  const { shape: [nx, ny], orbitals = 1, scalar = "real", symmetry = "hermitian" } = model;
  const { onSite = 1, seed = 1 } = model, random = seededRandom(seed), size = nx * ny * orbitals;
  const rowIndices: number[] = [], columnIndices: number[] = [], values: number[] = [];
  const put = (i: number, j: number, re: number, im: number) => {
    rowIndices.push(i);
    columnIndices.push(j);
    values.push(...scalar === "real" ? [re] : [re, im]);
  };
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const a = Math.floor(i / orbitals), b = Math.floor(j / orbitals);
      const distance = Math.abs(a % nx - b % nx) + Math.floor(a / nx) - Math.floor(b / nx);
      const scale = distance === 0 ? onSite : distance === 1 ? 1 : 0;
      if (scale === 0) continue;
      const re = scale * random(), im = i === j && symmetry === "hermitian" ? 0 : scale * random();
      put(i, j, re, im);
      if (i === j) continue;
      if (symmetry === "general") put(j, i, scale * random(), scale * random());
      else put(j, i, re, symmetry === "hermitian" ? -im : im);
    }
  }
  return csrFromTriplets({ rows: size, columns: size, scalar, rowIndices, columnIndices, values });
}

/** A positive definite overlap for a model. */
export function overlapOf(model: Model): CsrMatrix {
  const couplings = lattice({ ...model, symmetry: "hermitian", seed: (model.seed ?? 1) + 100 });
  return addCsr(csrIdentity(couplings.rows), couplings, { beta: 0.1 / (model.orbitals ?? 1) });
}

/** Hopping −1 on a lattice with open ends, and no diagonal. */
export function hopping(nx: number, ny: number): CsrMatrix {
  const rowIndices: number[] = [], columnIndices: number[] = [], size = nx * ny;
  for (let i = 0; i < size; i++) {
    if (i % nx > 0) rowIndices.push(i), columnIndices.push(i - 1);
    if (i >= nx) rowIndices.push(i), columnIndices.push(i - nx);
  }
  const values = rowIndices.map(() => -1);
  return csrFromTriplets({ rows: size, columns: size, rowIndices, columnIndices, values }, {
    mirror: "symmetric",
  });
}

/** The levels of {@linkcode hopping}. */
export function hoppingLevels(nx: number, ny: number): number[] {
  const chain = (n: number) =>
    Array.from({ length: n }, (_, k) => -2 * Math.cos(Math.PI * (k + 1) / (n + 1)));
  return chain(nx).flatMap((x) => chain(ny).map((y) => x + y));
}

/** A − zS. */
export function shifted(A: CsrMatrix, shift: Shift, S = csrIdentity(A.rows)): CsrMatrix {
  if (typeof shift === "number") return addCsr(A, S, { beta: -shift });
  return toComplexCsr(addCsr(A, S, { beta: { re: -shift.re, im: -shift.im } }));
}

/** The matrix itself if real, else [[Re, −Im], [Im, Re]]. */
function realForm(A: CsrMatrix): Matrix {
  const n = A.rows, dense = csrToDense(A);
  if (A.scalar === "real") return Matrix.from1DArray(n, n, dense).transpose();
  const form = new Matrix(2 * n, 2 * n);
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < n; i++) {
      const re = dense[2 * (i + j * n)], im = dense[2 * (i + j * n) + 1];
      form.set(i, j, re).set(n + i, n + j, re).set(n + i, j, im).set(i, n + j, -im);
    }
  }
  return form;
}

/** A⁻¹ on the pattern of another matrix. */
export function denseInverse(A: CsrMatrix, like: CsrMatrix): CsrMatrix {
  const Z = inverse(realForm(A)), values: number[] = [];
  for (let i = 0; i < A.rows; i++) {
    for (const j of like.columnIndices.subarray(like.rowStarts[i], like.rowStarts[i + 1])) {
      values.push(Z.get(i, j));
      if (A.scalar === "complex") values.push(Z.get(A.rows + i, j));
    }
  }
  return { ...like, scalar: A.scalar, values: new Float64Array(values) };
}

/** The levels of H c = ε S c, rising. */
export function denseLevels(H: CsrMatrix, S: CsrMatrix): number[] {
  const M = inverse(new CholeskyDecomposition(realForm(S)).lowerTriangularMatrix);
  const reduced = M.mmul(realForm(H)).mmul(M.transpose());
  const { realEigenvalues } = new EigenvalueDecomposition(reduced, { assumeSymmetric: true });
  return realEigenvalues.sort((a, b) => a - b).filter((_, k) => H.scalar === "real" || k % 2 === 0);
}

/** The largest difference, over the largest expected number; NaN if the lengths differ. */
export function relativeError(actual: Float64Array, expected: Float64Array): number {
  if (actual.length !== expected.length) return NaN;
  const largest = (values: Float64Array) =>
    values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  return largest(actual.map((x, k) => x - expected[k])) / largest(expected);
}
