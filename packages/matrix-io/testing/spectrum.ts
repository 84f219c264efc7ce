// Levels and their filling by ml-matrix, which shares nothing with the code under test.

import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { CholeskyDecomposition, EigenvalueDecomposition, Matrix, solve } from "ml-matrix";
import type { WeightedPoint } from "../types.ts";
import { entriesOf } from "./models.ts";

/** A + iB as [[A, −B], [B, A]], which has each level twice. */
function toReal(matrix: CsrMatrix, doubled: boolean): Matrix {
  const n = matrix.rows, dense = Matrix.zeros(doubled ? 2 * n : n, doubled ? 2 * n : n);
  for (const { i, j, re, im } of entriesOf(matrix)) {
    dense.set(i, j, re);
    if (doubled) dense.set(n + i, n + j, re).set(n + i, j, im).set(i, n + j, -im);
  }
  return symmetrized(dense);
}

function symmetrized(A: Matrix): Matrix {
  return A.transpose().add(A).div(2);
}

export function levelsOf(H: CsrMatrix, S?: CsrMatrix): number[] {
  const doubled = H.scalar === "complex" || S?.scalar === "complex";
  let A = toReal(H, doubled);
  if (S) {
    const L = new CholeskyDecomposition(toReal(S, doubled)).lowerTriangularMatrix;
    A = symmetrized(solve(L, solve(L, A).transpose()));
  }
  const levels = new EigenvalueDecomposition(A, { assumeSymmetric: true }).realEigenvalues;
  return levels.toSorted((a, b) => a - b).filter((_, n) => !doubled || n % 2 === 0);
}

export function fill(
  points: readonly WeightedPoint[],
  { electrons, kT, degeneracy }: { electrons: number; kT: number; degeneracy: number },
): { chemicalPotential: number; bandEnergy: number } {
  const states = points.flatMap(({ hamiltonians, overlap, weight }) =>
    hamiltonians.flatMap((H) => levelsOf(H, overlap)).map((level) => ({
      level,
      weight: weight * degeneracy,
    }))
  );
  const sum = (mu: number, power: number): number =>
    states.reduce(
      (total, { level, weight }) =>
        total + weight * level ** power / (1 + Math.exp((level - mu) / kT)),
      0,
    );
  // The middle of the range in which the count is right, which in a gap is wide.
  const [low, high] = [-1e-10, 1e-10].map((slack) => {
    let [a, b] = [-1000, 1000];
    for (let step = 0; step < 60; step++) {
      if (sum((a + b) / 2, 0) < electrons + slack) a = (a + b) / 2;
      else b = (a + b) / 2;
    }
    return a;
  });
  const chemicalPotential = (low + high) / 2;
  return { chemicalPotential, bandEnergy: sum(chemicalPotential, 1) };
}
