import { type Communicator, type RunControls, serialCommunicator } from "@fermikit/blacs-grid";
import { type BackendChoice, loadKernels } from "@fermikit/kernels";
import type { MatrixName } from "@fermikit/pexsi";
import { DEFAULT_TOLERANCE } from "@fermikit/pexsi/internal";
import { addToDiagonal, type CsrMatrix } from "@fermikit/sparse-dbcsr-csr";
import {
  blockChannels,
  channelMatrices,
  DENSITY_MATRICES,
  meanSiteEnergy,
  occupiedEnergy,
} from "./_channel.ts";
import { NoGapError } from "./errors.ts";
import { TruncatedAlgebra } from "./frame/algebra.ts";
import { purificationGrid } from "./frame/tiling.ts";
import { checkProblem, leastThermalGap, levelCount, type PurifyProblem } from "./problem.ts";
import type { Filling } from "./projector/filling.ts";
import { occupiedProjectors } from "./projector/projectors.ts";
import { type PurificationStep, sum } from "./projector/run.ts";

/** Options of {@linkcode purifyDensity}. */
export interface PurifyOptions extends RunControls {
  /** The error allowed in each level's occupation. All truncation follows from it. Default 1e-8. */
  readonly tolerance?: number;
  /** The ranks that share the work. Default: this one alone. */
  readonly communicator?: Communicator;
  /** The kernels. Default `"auto"`. */
  readonly backend?: BackendChoice;
  /** Default: all but ∂P/∂T, which is refused. With none, only μ and the energies are computed. */
  readonly matrices?: readonly MatrixName[];
  /** Called after each step. Pass it on all ranks or on none. */
  readonly onStep?: (step: PurificationStep) => void;
}

/** What one channel holds. Its weight is not applied; the spin degeneracy is. */
export interface PurifiedChannel {
  /** tr(P S). */
  readonly electrons: number;
  /** P, on the union of the patterns of H, S and the diagonal. */
  readonly density?: CsrMatrix;
  /** g Σ ε c c† over the occupied levels, on that pattern. */
  readonly energyDensity?: CsrMatrix;
  /** g Σ (ε − μ) c c† over the occupied levels, on that pattern. */
  readonly freeEnergyDensity?: CsrMatrix;
}

/** What {@linkcode purifyDensity} returns, the same on every rank. */
export interface PurifyResult {
  /** The matrices of each channel. */
  readonly channels: readonly PurifiedChannel[];
  /** The electrons in all channels. */
  readonly electrons: number;
  /** The μ that was given, or the middle of the gap. */
  readonly chemicalPotential: number;
  /** tr(P H). */
  readonly bandEnergy: number;
  /** The same, since the entropy vanishes. */
  readonly freeEnergy: number;
  /** An estimate of the highest occupied level; −∞ if there is none. */
  readonly highestOccupied: number;
  /** The lowest empty level, likewise; ∞ if there is none. */
  readonly lowestUnoccupied: number;
  /** The matrix squarings. */
  readonly steps: number;
  /** The kernels that were used. */
  readonly backend: string;
  /** Warnings. */
  readonly notes: string[];
}

/**
 * The density matrices of a system with a gap, in time and memory proportional to its size.
 *
 * Collective: every rank passes the same problem, and holds only its share of the iterates.
 *
 * @throws {NoGapError} If there is no gap, or the temperature matters at this tolerance.
 * @throws {PurificationError} If the tolerance is not reached.
 *
 * @example A bond between two sites
 * ```ts
 * import { purifyDensity } from "@fermikit/density-matrix/purify";
 * import { csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const hamiltonian = csrFromDense([[0, -1], [-1, 0]]);
 * const { bandEnergy, channels } = purifyDensity({ channels: [{ hamiltonian }], electrons: 2 });
 * assertAlmostEquals(bandEnergy, -2, 1e-7);
 * assertAlmostEquals(channels[0].density!.values[1], 1, 1e-7);
 * ```
 */
export function purifyDensity(problem: PurifyProblem, options: PurifyOptions = {}): PurifyResult {
  const {
    tolerance = DEFAULT_TOLERANCE,
    communicator = serialCommunicator(),
    matrices = DENSITY_MATRICES,
  } = options;
  const { spinDegeneracy: g = 2, kT = 0 } = problem;
  checkProblem(problem, tolerance);
  if (matrices.includes("dDensityDT")) {
    throw new RangeError(
      'Cannot give ∂P/∂T by purification: it neglects the temperature, use the method "pexsi" or "diagonalize"',
    );
  }
  const backend = loadKernels(options.backend).name;
  // Errors grow with the distance from the origin.
  const origin = meanSiteEnergy(problem.channels);
  const filling = fillingOf(problem, origin, tolerance);
  // Beyond this the iteration would save nothing, and its steps could no longer be checked.
  const accuracy = Math.min(tolerance, 1e-2);

  const algebra = new TruncatedAlgebra({
    backend,
    signal: options.signal,
    onProgress: options.onProgress,
  });
  const channels = blockChannels(problem.channels, {
    origin,
    algebra,
    tolerance,
    grid: purificationGrid(communicator),
  });
  const leastGap = leastThermalGap(kT, tolerance);
  const { projectors, operators, gap, steps } = occupiedProjectors(channels, {
    filling,
    subspaceError: accuracy,
    eigenvalueError: accuracy / 2,
    thermal: { kT, leastGap },
    rounding: 1e3 * Number.EPSILON * Math.abs(origin),
    onStep: options.onStep,
  });

  const { occupied, ...edges } = gap!;
  const [homo, lumo] = [edges.homo, edges.lumo].map(([lower, upper]) =>
    origin + (lower + upper) / 2
  );
  const electrons = g * sum(occupied, filling.weights);
  // High empty levels draw the origin far away from the occupied ones.
  const reference = Number.isFinite(homo) ? origin + Math.min(0, edges.homo[1]) : origin;
  const energies = projectors.map((X, c) =>
    occupiedEnergy(X, addToDiagonal(operators[c], origin - reference), { algebra, error: accuracy })
  );
  const bandEnergy = g * sum(energies, filling.weights) + reference * electrons;
  const outside = 50 * kT || 1;
  const chemicalPotential = problem.chemicalPotential ??
    (homo === -Infinity
      ? origin + edges.lumo[0] - outside
      : lumo === Infinity
      ? origin + edges.homo[1] + outside
      : origin + (edges.homo[1] + edges.lumo[0]) / 2);

  const context = {
    wanted: matrices,
    origin,
    reference,
    chemicalPotential,
    spinDegeneracy: g,
    error: accuracy / 2,
  };
  return {
    channels: channels.map((channel, c) => ({
      electrons: g * occupied[c],
      ...channelMatrices(channel, projectors[c], context),
    })),
    electrons,
    chemicalPotential,
    bandEnergy,
    freeEnergy: bandEnergy,
    highestOccupied: homo,
    lowestUnoccupied: lumo,
    steps,
    backend,
    notes: [...new Set(channels.flatMap(({ frame }) => frame.notes))],
  };
}

function fillingOf(problem: PurifyProblem, origin: number, tolerance: number): Filling {
  const { electrons, spinDegeneracy: g = 2, kT = 0 } = problem;
  const weights = problem.channels.map(({ weight = 1 }) => weight);
  if (electrons === undefined) return { weights, level: problem.chemicalPotential! - origin };
  const slack = Math.min(
    tolerance * levelCount(problem) / (2 * g),
    weights.reduce((a, b) => Math.min(a, b)) / 100,
  );
  if (weights.some((weight) => weight !== weights[0])) {
    return { weights, states: electrons / g, slack };
  }

  const states = weights[0] * Math.round(electrons / (g * weights[0]));
  if (Math.abs(states - electrons / g) > slack) {
    throw new NoGapError(`there is no gap, as ${electrons} electrons leave a level partly filled`, {
      gap: 0,
      kT,
    });
  }
  return { weights, states, slack };
}
