import { type Communicator, ProcessGrid, type RunControls } from "@fermikit/blacs-grid";
import {
  choleskyInPlace,
  DenseMatrix,
  diagonalizeInPlace,
  mirrorTriangle,
  multiply,
  scale,
  scaleColumns,
  solveTriangular,
  trace,
} from "@fermikit/dense-fm";
import { type BackendChoice, loadKernels } from "@fermikit/kernels";
import { checkOverlap, chemicalPotentialOfLevels, occupation } from "@fermikit/pexsi/internal";
import { type CsrMatrix, csrToDense } from "@fermikit/sparse-dbcsr-csr/csr";
import { fullCsr } from "../_full_csr.ts";
import { type Spin, spinsOf } from "./_spins.ts";
import { checkProblem, type ProjectionProblem } from "./problem.ts";
import { type ProjectedSpin, type ProjectionResult, summarize } from "./result.ts";

/** Options of {@linkcode projectDense}, which {@linkcode projectSparse} takes too. */
export interface ProjectionOptions extends RunControls {
  /** With `false`, the plain projection S⁻¹ Rᵀ P R S⁻¹, which loses electrons. Default `true`. */
  readonly purify?: boolean;
  /** The electronic temperature. It smears natural occupations, not orbital energies. Default 0. */
  readonly kT?: number;
  /** The ranks that share the work. All pass the same problem and get the same result. */
  readonly communicator?: Communicator;
  /** The kernels. Default `"auto"`. */
  readonly backend?: BackendChoice;
}

/** The largest basis, old or new, for dense matrices: 2 GB each. */
export const MAX_DENSE_SIZE = 16000;
/** An overlap is refused if rounding would spoil a guess by more than this. */
export const GUESS_TOLERANCE = 1e-6;
/** Natural occupations this close count as equal. */
const DEGENERATE = 1e-7;

/**
 * Projects a density with dense matrices, and fills its most occupied natural orbitals.
 *
 * With M = Rᵀ P R, the orbitals solve −M c = ε S c, and −ε are their natural occupations.
 *
 * @example One function into an orthonormal pair that spans it
 * ```ts
 * import { projectDense } from "@fermikit/density-projection";
 * import { csrFromDense, csrIdentity } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { densities: [P] } = projectDense({
 *   densities: [csrFromDense([[2]])],
 *   crossOverlap: csrFromDense([[0.6, 0.8]]),
 *   overlap: csrIdentity(2),
 *   electrons: [2],
 * });
 * assertAlmostEquals(P.values[1], 0.96, 1e-14);
 * ```
 */
export function projectDense(
  problem: ProjectionProblem,
  options: ProjectionOptions = {},
): ProjectionResult {
  const { purify = true, kT = 0, onProgress, signal } = options;
  checkProblem(problem, { purify, kT });
  const largest = Math.max(problem.crossOverlap.rows, problem.crossOverlap.columns);
  if (largest > MAX_DENSE_SIZE) {
    throw new RangeError(
      `Cannot project ${largest} functions with dense matrices: the limit is ${MAX_DENSE_SIZE}, purify instead`,
    );
  }
  const backend = loadKernels(options.backend).name;
  const notes = checkOverlap(problem.overlap, { tolerance: GUESS_TOLERANCE, backend });
  const grid = new ProcessGrid(options.communicator);
  const dense = (A: CsrMatrix) =>
    DenseMatrix.fromColumnMajor({ rows: A.rows, columns: A.columns, data: csrToDense(A) }, {
      grid,
      backend,
    });

  const R = dense(problem.crossOverlap);
  const spins = spinsOf(problem).map((spin) => {
    signal?.throwIfAborted();
    const M = multiply(R, multiply(dense(spin.source), R), { left: "transpose" });
    const S = dense(problem.overlap);
    return purify
      ? fillNaturalOrbitals(M, S, spin, { kT, onProgress, signal })
      : leastSquares(M, S, spin);
  });
  return summarize(problem, spins, { method: purify ? "diagonalize" : "none", backend, notes });
}

/** S⁻¹ M S⁻¹. Overwrites M and S. */
function leastSquares(M: DenseMatrix, S: DenseMatrix, { share }: Spin): ProjectedSpin {
  choleskyInPlace(S);
  solveTriangular(S, M, { alpha: share });
  solveTriangular(S, M, { side: "right", operation: "transpose" });
  const kept = trace(M).re;
  solveTriangular(S, M, { operation: "transpose" });
  solveTriangular(S, M, { side: "right" });
  return { density: symmetricCsr(M), kept, notes: [] };
}

/** Overwrites M and S. */
function fillNaturalOrbitals(
  M: DenseMatrix,
  S: DenseMatrix,
  { share, degeneracy, occupied }: Spin,
  { kT, ...controls }: RunControls & { kT: number },
): ProjectedSpin {
  scale(M, -1);
  const { values: energies, vectors } = diagonalizeInPlace(M, { overlap: S, ...controls });
  const smeared = kT > 0 && occupied > 0 && occupied < energies.length;
  const chemicalPotential = smeared
    ? chemicalPotentialOfLevels([{ energies, weight: 1 }], { electrons: occupied, kT })
    : 0;
  const filling = energies.map((energy, i) =>
    smeared ? occupation(energy, { chemicalPotential, kT }) : i < occupied ? 1 : 0
  );
  scaleColumns(vectors, filling.map((f) => Math.sqrt(degeneracy * f)));
  const filled = vectors.view({ columns: Math.max(1, filling.findLastIndex((f) => f > 0) + 1) });

  const arbitrary = !smeared && energies[occupied] - energies[occupied - 1] < DEGENERATE;
  return {
    density: symmetricCsr(multiply(filled, filled, { right: "transpose" })),
    kept: -share * energies.reduce((a, b) => a + b),
    notes: arbitrary
      ? [
        "The old density does not tell the last filled orbital from the first empty one, so the choice between them is arbitrary",
      ]
      : [],
  };
}

function symmetricCsr(D: DenseMatrix): CsrMatrix {
  mirrorTriangle(D);
  return fullCsr(D.rows, D.toColumnMajor());
}
