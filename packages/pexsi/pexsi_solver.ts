import type { RunControls } from "@fermikit/blacs-grid";
import {
  checkCount,
  checkFilling,
  checkNumber,
  checkRange,
  DEFAULT_TOLERANCE,
} from "./checks/request.ts";
import { checkSystem } from "./checks/system.ts";
import { Workspace } from "./ranks/workspace.ts";
import { type Experience, locatePotential, reportBracket } from "./solver/locate.ts";
import { type Conditions, openSession, type Session } from "./solver/session.ts";
import { checkSolve, solveSession } from "./solver/solve.ts";
import { densityOfStates, localDensityOfStates } from "./spectrum/density_of_states.ts";
import { bandEdges, countLevels, spectralRange } from "./spectrum/levels.ts";
import type {
  BandEdges,
  BracketOptions,
  Dos,
  DosOptions,
  Ldos,
  LdosOptions,
  LevelCounts,
  LevelOptions,
  SpectralRange,
} from "./spectrum/types.ts";
import type {
  Bracket,
  PexsiMatrix,
  PexsiOptions,
  PexsiProblem,
  PexsiResult,
  PexsiSolverOptions,
  System,
} from "./types.ts";

const MAX_POINTS = 1e6;

/** Calls that only count or broaden levels judge the overlap as a solve at this tolerance would. */
const SPECTRUM_TOLERANCE = 1e-6;

/**
 * Density matrices and spectra without diagonalization. All methods are synchronous and collective.
 * A solver keeps the analysis, the factor's memory and the last μ, so use one for a whole SCF or
 * molecular-dynamics run.
 *
 * @example A dimer with two electrons
 * ```ts
 * import { PexsiSolver } from "@fermikit/pexsi";
 * import { csrEntry, csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const hamiltonian = csrFromDense([[0, -1], [-1, 0]]);
 * const result = new PexsiSolver().solve({ channels: [{ hamiltonian }], electrons: 2, kT: 0.001 });
 *
 * assertAlmostEquals(result.bandEnergy, -2, 1e-7);
 * assertAlmostEquals(csrEntry(result.channels[0].density!, 0, 1).re, 1, 1e-7);
 * ```
 */
export class PexsiSolver {
  /** The dense kernels in use. */
  readonly backend: "wasm" | "native";
  readonly #workspace: Workspace;
  readonly #conditions: Conditions = new Map();
  #last?: Experience;

  /** Collective. It does no work until it is given a system. */
  constructor(options: PexsiSolverOptions = {}) {
    this.#workspace = new Workspace(options);
    this.backend = this.#workspace.kernels.name;
  }

  #open(
    system: System<PexsiMatrix>,
    controls: RunControls,
    tolerance: number,
    isFitted = false,
  ): Session {
    const conditions = this.#conditions;
    return openSession(this.#workspace, system, { ...controls, tolerance, conditions, isFitted });
  }

  #capacityOf(system: System<PexsiMatrix>): number {
    return checkSystem(system, this.#workspace.world).capacity;
  }

  /**
   * The chemical potential, the density matrices and the energies. Each level's occupation is
   * within the tolerance of f(ε) at the reported μ.
   *
   * @throws {RangeError} On input that has no answer, such as an indefinite overlap.
   * @throws {ConvergenceError} If the tolerance is out of reach, or kT = 0 without a gap.
   */
  solve<M extends PexsiMatrix>(
    problem: PexsiProblem<M>,
    options: PexsiOptions = {},
  ): PexsiResult<M> {
    const ranks = this.#workspace.world.size;
    checkSolve(problem, { ...options, capacity: this.#capacityOf(problem), ranks });
    const session = this.#open(problem, options, options.tolerance ?? DEFAULT_TOLERANCE, true);
    // The levels of another pattern are another system's.
    const last = session.system.analyses === 0 ? this.#last : undefined;
    const { result, experience } = solveSession(session, problem, { ...options, last });
    this.#last = experience;
    return result as PexsiResult<M>;
  }

  /** The numbers of levels below the shifts, by Sylvester's law of inertia. */
  countLevels(
    system: System<PexsiMatrix>,
    shifts: ArrayLike<number>,
    controls: RunControls = {},
  ): LevelCounts {
    const list = Array.from(shifts);
    for (const shift of list) checkNumber("shift", shift ?? NaN, "finite");
    return countLevels(this.#open(system, controls, SPECTRUM_TOLERANCE), list);
  }

  /** The lowest and highest level, and the spectral radius of S⁻¹H. */
  spectralRange(system: System<PexsiMatrix>, options: LevelOptions = {}): SpectralRange {
    checkNumber("tolerance", options.tolerance, "positive");
    return spectralRange(this.#open(system, options, SPECTRUM_TOLERANCE), options.tolerance);
  }

  /** The highest occupied and lowest unoccupied level, and the gap between them. */
  bandEdges(
    system: System<PexsiMatrix> & { readonly electrons: number },
    options: LevelOptions = {},
  ): BandEdges {
    const { electrons } = system;
    checkFilling({ electrons, kT: 0 }, this.#capacityOf(system));
    checkNumber("tolerance", options.tolerance, "positive");
    return bandEdges(this.#open(system, options, SPECTRUM_TOLERANCE), electrons, options.tolerance);
  }

  /** Bounds on μ at a finite temperature from inertia counts alone, with no inversion. */
  bracket(
    system: System<PexsiMatrix> & { readonly electrons: number; readonly kT: number },
    options: BracketOptions = {},
  ): Bracket {
    const { electrons, kT } = system;
    const { tolerance: width = kT, maxIterations: maxRounds = 200 } = options;
    checkFilling({ electrons, kT }, this.#capacityOf(system));
    checkNumber("tolerance", options.tolerance, "positive");
    checkCount("maxIterations", maxRounds);
    const tolerance = SPECTRUM_TOLERANCE;
    const session = this.#open(system, options, tolerance);
    const { bracket } = locatePotential(session, { electrons, kT, tolerance, width, maxRounds });
    return reportBracket(session, bracket, system);
  }

  /** The density of states on a grid of energies. */
  dos(system: System<PexsiMatrix>, options: DosOptions = {}): Dos {
    const { points } = options;
    if (points !== undefined && !(Number.isInteger(points) && points > 1 && points <= MAX_POINTS)) {
      throw new RangeError(`Cannot use ${points} points: give from 2 to ${MAX_POINTS}`);
    }
    checkRange("range", options.range);
    checkNumber("broadening", options.broadening, "nonnegative");
    return densityOfStates(this.#open(system, options, SPECTRUM_TOLERANCE), options);
  }

  /** The local density of states at one energy, as a matrix like the density. */
  ldos<M extends PexsiMatrix>(system: System<M>, options: LdosOptions): Ldos<M> {
    checkNumber("energy", options.energy ?? NaN, "finite");
    checkNumber("broadening", options.broadening ?? NaN, "positive");
    const session = this.#open(system, options, SPECTRUM_TOLERANCE);
    return localDensityOfStates(session, options) as Ldos<M>;
  }
}
