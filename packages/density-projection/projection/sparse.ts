import { serialCommunicator } from "@fermikit/blacs-grid";
import { NoGapError, PurificationError } from "@fermikit/density-matrix/purify";
import {
  Frame,
  occupiedProjectors,
  purificationGrid,
  Tiling,
  TruncatedAlgebra,
} from "@fermikit/density-matrix/purify/internal";
import { loadKernels } from "@fermikit/kernels";
import { type BlockMatrix, scale, trace, unionPattern } from "@fermikit/sparse-dbcsr-csr";
import { type Spin, spinsOf } from "./_spins.ts";
import { transferInto } from "./_transfer.ts";
import { GUESS_TOLERANCE, MAX_DENSE_SIZE, projectDense } from "./dense.ts";
import { checkProblem, type ProjectionProblem } from "./problem.ts";
import { type ProjectedSpin, type ProjectionResult, summarize } from "./result.ts";
import { checkedLimits, type ErrorLimits, type SparseProjectionOptions } from "./sparse_options.ts";

type Settings = SparseProjectionOptions & ErrorLimits;

/**
 * Projects a density with block-sparse matrices and purifies it, in time and memory proportional to
 * the size of the molecule. The result is that of {@linkcode projectDense}, but for truncation.
 *
 * @throws {NoGapError} If the old density does not say which orbitals to fill, as when an anion
 * starts from the neutral molecule.
 * @throws {PurificationError} If purification does not converge.
 *
 * @example The electrons that the new basis loses are put back
 * ```ts
 * import { projectSparse } from "@fermikit/density-projection";
 * import { csrFromDense, csrIdentity } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { electrons, lostElectrons } = projectSparse({
 *   densities: [csrFromDense([[2]])],
 *   crossOverlap: csrFromDense([[0.6, 0]]),
 *   overlap: csrIdentity(2),
 *   electrons: [2],
 * });
 * assertAlmostEquals(lostElectrons, 1.28, 1e-9);
 * assertAlmostEquals(electrons, 2, 1e-9);
 * ```
 */
export function projectSparse(
  problem: ProjectionProblem,
  options: SparseProjectionOptions = {},
): ProjectionResult {
  const { purify = true, kT = 0, diagonalize = kT > 0 } = options;
  const limits = checkedLimits(options, problem.overlap.rows);
  if (diagonalize) return projectDense(problem, options);
  checkProblem(problem, { purify, kT });
  const { rows, columns } = problem.crossOverlap;
  const fallBack = options.diagonalizeOnFailure && Math.max(rows, columns) <= MAX_DENSE_SIZE;
  try {
    return projectInBlocks(problem, {
      ...options,
      ...limits,
      purify,
      ignoreFailure: options.ignoreFailure && !fallBack,
    });
  } catch (error) {
    if (!(error instanceof NoGapError || error instanceof PurificationError)) throw error;
    if (!fallBack) throw reworded(error);
    const result = projectDense(problem, options);
    return { ...result, notes: [`Diagonalized, because ${causeOf(error)}`, ...result.notes] };
  }
}

function projectInBlocks(problem: ProjectionProblem, settings: Settings): ProjectionResult {
  const { overlap, crossOverlap } = problem;
  const { communicator = serialCommunicator(), permutation, inverseFactor } = settings;
  const backend = loadKernels(settings.backend).name;
  const pattern = unionPattern([overlap], { symmetric: true, diagonal: true });
  const tiling = new Tiling(pattern, {
    grid: purificationGrid(communicator),
    overlap,
    order: permutation,
  });
  const algebra = new TruncatedAlgebra({ ...settings, backend });
  const tolerance = Math.max(GUESS_TOLERANCE, settings.subspaceError);
  const frame = new Frame(tiling, { algebra, overlap, inverseFactor, tolerance });

  const transfer = transferInto(frame, crossOverlap, settings.truncationThreshold);
  const spins = spinsOf(problem).map((spin, s) => {
    const M = transfer(spin.source);
    return settings.purify
      ? purified(frame, M, { ...spin, index: s }, settings)
      : plain(frame, M, spin, settings);
  });
  return summarize(problem, spins, {
    method: settings.purify ? "purify" : "none",
    backend,
    notes: [...frame.notes],
  });
}

/** S⁻¹ M S⁻¹ = Z (Zᵀ M Z) Zᵀ. */
function plain(
  frame: Frame,
  M: BlockMatrix,
  { share }: Spin,
  { subspaceError }: Settings,
): ProjectedSpin {
  const X = scale(frame.operator(M, subspaceError / 10), share);
  return {
    density: frame.tiling.density(frame.density(X, subspaceError / 10)),
    kept: trace(X).re,
    notes: [],
  };
}

/** Takes −M for a Hamiltonian, whose lowest levels are the most occupied natural orbitals. */
function purified(
  frame: Frame,
  M: BlockMatrix,
  spin: Spin & { index: number },
  settings: Settings,
): ProjectedSpin {
  const { subspaceError, onStep } = settings;
  const { projectors: [X], operators: [F], failure } = occupiedProjectors([{
    frame,
    hamiltonian: scale(M, -1),
  }], {
    ...settings,
    filling: { weights: [1], states: spin.occupied, slack: 0 },
    subspaceError: 0.8 * subspaceError,
    // Truncating M can open a gap of this width where there is none.
    rounding: 10 * settings.truncationThreshold,
    onStep: onStep && ((step) => onStep(step, spin.index)),
  });
  return {
    density: frame.tiling.density(scale(frame.density(X, subspaceError / 10), spin.degeneracy)),
    kept: -spin.share * trace(F).re,
    notes: failure ? [`The density is not idempotent, because ${causeOf(failure)}`] : [],
  };
}

function causeOf(failure: Error): string {
  return failure instanceof PurificationError
    ? `purification stopped short of its accuracy after ${failure.steps} multiplications`
    : "there is no gap between the natural occupations of the last filled orbital and the first empty one";
}

/** The same failure in the terms of a projection. */
function reworded(error: NoGapError | PurificationError): Error {
  const remedy = 'use the method "diagonalize"';
  return error instanceof NoGapError
    ? new NoGapError(causeOf(error), { gap: error.gap, kT: 0, remedy })
    : new PurificationError(causeOf(error), { steps: error.steps, remedy });
}
