// Dense diagonalization with ml-matrix, which shares no code with the solver.

import { csrEntry, csrIdentity, type CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { assert } from "@std/assert";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import type { Channel, MatrixName, PexsiProblem, PexsiResult } from "../mod.ts";

/** The real form [[A, −B], [B, A]] of A + iB, or A alone. */
function realForm(matrix: CsrMatrix, isComplex: boolean): Matrix {
  const n = matrix.rows;
  const dense = Matrix.zeros(isComplex ? 2 * n : n, isComplex ? 2 * n : n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      const { re, im } = csrEntry(matrix, i, j);
      dense.set(i, j, re);
      if (isComplex) dense.set(n + i, n + j, re).set(n + i, j, im).set(i, n + j, -im);
    }
  }
  return dense;
}

function eigen(matrix: Matrix) {
  const symmetric = Matrix.add(matrix, matrix.transpose()).div(2);
  return new EigenvalueDecomposition(symmetric, { assumeSymmetric: true });
}

/** The levels and eigenvectors of one channel. */
export class Diagonalized {
  /** Rising. */
  readonly levels: number[];
  /** ‖S⁻¹‖. */
  readonly inverseNorm: number;
  readonly #values: number[];
  readonly #vectors: Matrix;

  constructor({ hamiltonian, overlap = csrIdentity(hamiltonian.rows) }: Channel) {
    const isComplex = hamiltonian.scalar === "complex" || overlap.scalar === "complex";
    const { realEigenvalues: s, eigenvectorMatrix: U } = eigen(realForm(overlap, isComplex));
    const X = U.mulRowVector(s.map((value) => value ** -0.5));
    const reduced = eigen(X.transpose().mmul(realForm(hamiltonian, isComplex)).mmul(X));
    this.#values = reduced.realEigenvalues;
    this.#vectors = X.mmul(reduced.eigenvectorMatrix);
    this.levels = this.#values.filter((_, k) => !isComplex || k % 2 === 0);
    this.inverseNorm = 1 / s[0];
  }

  /** The largest difference between the entries of a matrix and those of Σ f(ε) c c†. */
  distance(matrix: CsrMatrix, f: (energy: number) => number): number {
    const C = this.#vectors;
    const exact = C.clone().mulRowVector(this.#values.map(f)).mmul(C.transpose());
    const n = matrix.rows;
    let worst = 0;
    for (let i = 0; i < n; i++) {
      for (const j of matrix.columnIndices.subarray(matrix.rowStarts[i], matrix.rowStarts[i + 1])) {
        const { re, im } = csrEntry(matrix, i, j);
        const imaginary = exact.rows > n ? exact.get(n + i, j) : 0;
        worst = Math.max(worst, Math.hypot(re - exact.get(i, j), im - imaginary));
      }
    }
    return worst;
  }
}

/** Fails unless a value is within a bound of the expected one. */
export function assertWithin(name: string, actual: number, expected: number, bound: number): void {
  const error = Math.abs(actual - expected);
  assert(error <= bound, `${name} is ${actual}, off ${expected} by ${error} > ${bound}`);
}

/** What each level contributes to each matrix, written out plainly. */
function definitions(mu: number, kT: number): Record<MatrixName, (energy: number) => number> {
  const f = (energy: number) => 1 / (1 + Math.exp((energy - mu) / kT));
  return {
    density: f,
    energyDensity: (energy) => energy * f(energy),
    freeEnergyDensity: (energy) =>
      (mu - energy) / kT > 40 ? energy - mu : -kT * Math.log1p(Math.exp((mu - energy) / kT)),
    dDensityDT: (energy) => kT && f(energy) * (1 - f(energy)) * (energy - mu) / kT ** 2,
  };
}

/** Checks every clause of the accuracy promise against diagonalization. */
export function assertPromise(problem: PexsiProblem, result: PexsiResult, t = 1e-8): void {
  const { channels, kT, electrons, spinDegeneracy: g = 2 } = problem;
  const mu = result.chemicalPotential;
  const exact = channels.map((channel) => new Diagonalized(channel));
  const weights = channels.map(({ weight = 1 }) => weight);
  const n = exact[0].levels.length * weights.reduce((a, b) => a + b);
  const sum = (f: (energy: number) => number) =>
    exact.reduce(
      (total, { levels }, c) =>
        total + g * weights[c] * levels.reduce((a, level) => a + f(level), 0),
      0,
    );
  const functions = definitions(mu, kT);
  const lowest = Math.min(...exact.map(({ levels }) => levels[0]));
  // The solver knows a bound of the lowest level, and of a nearly full spectrum the top matters.
  const energyScale = 1.5 * Math.max(1, Math.abs(lowest), Math.abs(mu) / 4, kT);
  const scales = {
    density: 1,
    energyDensity: energyScale,
    freeEnergyDensity: 3 * energyScale,
    dDensityDT: kT ? 200 / kT : 1,
  };
  result.channels.forEach((channel, c) => {
    for (const name of Object.keys(scales) as MatrixName[]) {
      if (!channel[name]) continue;
      const distance = exact[c].distance(channel[name], (energy) => g * functions[name](energy));
      assertWithin(name, distance, 0, g * t * exact[c].inverseNorm * scales[name]);
    }
  });

  const count = sum(functions.density);
  const energy = sum(functions.energyDensity);
  const energyBound = 10 * t * Math.max(Math.abs(energy), n * Math.max(1, Math.abs(mu) / 4, kT));
  assertWithin("electrons", result.electrons, electrons ?? count, t * n);
  assertWithin("bandEnergy", result.bandEnergy, energy, energyBound);
  const grand = sum(functions.freeEnergyDensity);
  assertWithin("freeEnergy", result.freeEnergy, grand + mu * result.electrons, energyBound);
  if (electrons === undefined) return assertWithin("μ", mu, problem.chemicalPotential!, 0);
  assertWithin("the electrons at μ", count, electrons, 2.1 * t * n);
  if (kT > 0) {
    const slope = sum((level) => functions.density(level) * (1 - functions.density(level))) / kT;
    assertWithin("dElectronsDMu", result.dElectronsDMu, slope, 400 * t * n / kT);
  }

  const levels = exact.flatMap(({ levels }, c) => weights[c] > 0 ? levels : []);
  const top = Math.max(...levels.filter((level) => level < mu));
  const bottom = Math.min(...levels.filter((level) => level > mu));
  const isInGap = Math.abs(sum((level) => level < mu ? 1 : 0) - electrons) < 1e-13 * n;
  if (isInGap && bottom - top > 40 * kT && bottom - top < Infinity) {
    assertWithin("μ in the gap", mu, (top + bottom) / 2, (bottom - top) / 4);
  }
}
