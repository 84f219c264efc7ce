import type { RunControls } from "@fermikit/blacs-grid";
import { checkChoice } from "@fermikit/kernels/internal";
import type {
  BandEdges,
  Dos,
  DosOptions,
  Ldos,
  LdosOptions,
  LevelCounts,
  LevelOptions,
  MatrixName,
  SpectralRange,
} from "@fermikit/pexsi";
import { checkTolerance, DEFAULT_TOLERANCE } from "@fermikit/pexsi/internal";
import { assemble } from "./_assemble.ts";
import {
  curveShifts,
  type ElectronCurve,
  type ElectronCurveOptions,
  smearCounts,
} from "./observables/electron_curve.ts";
import type { Method, SolveOptions, SolverOptions } from "./options.ts";
import { checkModel, type ExpandedModel, expandModel } from "./problem/_channels.ts";
import { fillChannels } from "./problem/_filling.ts";
import type { Filling, Model, Problem } from "./problem/problem.ts";
import type { Query } from "./ranks/_rank_solver.ts";
import { startTeam, type Team } from "./ranks/_team.ts";
import type { Solution } from "./solution.ts";

const METHODS: readonly string[] = ["auto", "pexsi", "diagonalize", "purify"];
const MATRICES: readonly MatrixName[] = [
  "density",
  "energyDensity",
  "freeEnergyDensity",
  "dDensityDT",
];

/** The answer to a question about the spectrum, with notes on the input. */
export type Noted<Answer> = Answer & { readonly notes: readonly string[] };

/**
 * Solves one problem after another, as in a self-consistent loop. It keeps its workers, the
 * analysis of the pattern and the last μ. Close it when done.
 *
 * @example
 * ```ts
 * import { Solver } from "@fermikit/density-matrix";
 * import { csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertEquals } from "@std/assert";
 *
 * const solver = new Solver();
 * for (const shift of [0, 0.01]) {
 *   const hamiltonian = csrFromDense([[shift, -1], [-1, 0.5]]);
 *   const { analyses } = await solver.solve({ hamiltonian, electrons: 2, kT: 0.1 }, { method: "pexsi" });
 *   assertEquals(analyses, shift === 0 ? 1 : 0);
 * }
 * solver.close();
 * ```
 */
export class Solver {
  readonly #options: SolverOptions;
  #team?: Promise<Team>;

  /** Workers start with the first call. */
  constructor(options: SolverOptions = {}) {
    this.#options = options;
  }

  /** Finds the Fermi level, the energies and the density matrices. */
  async solve(problem: Problem, options: SolveOptions = {}): Promise<Solution> {
    const {
      method = "auto",
      tolerance = DEFAULT_TOLERANCE,
      matrices = MATRICES.slice(0, 3),
      pexsi,
    } = options;
    checkTolerance(tolerance);
    checkChoice("the method", method, METHODS);
    for (const name of matrices) checkChoice("a matrix", name, MATRICES);
    const { model, team } = await this.#prepare(
      expandModel(problem, problem.moment !== undefined),
      method,
    );
    const request = { parts: fillChannels(model, problem), method, tolerance, matrices, pexsi };
    const reply = await team.solve(request, options);
    return assemble({ problem, model, request, reply, workers: team.size });
  }

  /** The number of levels strictly below each shift, without a factor for spin. */
  countLevels(
    model: Model,
    options: { readonly shifts: readonly number[] } & RunControls,
  ): Promise<Noted<LevelCounts>> {
    return this.#query("countLevels", model, options);
  }

  /** The lowest and highest level, and the spectral radius. */
  spectralRange(model: Model, options: LevelOptions = {}): Promise<Noted<SpectralRange>> {
    return this.#query("spectralRange", model, options);
  }

  /** The highest filled and lowest empty level at zero temperature, and the gap. */
  bandEdges(
    problem: Model & Pick<Filling, "electrons">,
    options: LevelOptions = {},
  ): Promise<Noted<BandEdges>> {
    return this.#query("bandEdges", problem, options);
  }

  /** The density of states, from inertia counts or broadened. */
  dos(model: Model, options: DosOptions = {}): Promise<Noted<Dos>> {
    return this.#query("dos", model, options);
  }

  /** The spectral function A = (G − G†) / 2πi of each channel at one energy. */
  ldos(model: Model, options: LdosOptions): Promise<Noted<Ldos>> {
    return this.#query("ldos", model, options);
  }

  /** N(μ) around a chemical potential, from inertia counts: right to a few levels, for a picture. */
  async electronCurve(model: Model, options: ElectronCurveOptions): Promise<ElectronCurve> {
    const { onProgress, signal } = options, { spinDegeneracy } = expandModel(model);
    const shifts = curveShifts(await this.spectralRange(model, { onProgress, signal }), options);
    const { counts } = await this.countLevels(model, { shifts, onProgress, signal });
    return smearCounts({ shifts, counts, spinDegeneracy }, options.kT);
  }

  /** Ends the workers and frees what was kept. A later call starts afresh. */
  close(): void {
    this.#team?.then((team) => team.close(), () => {});
    this.#team = undefined;
  }

  async #query<Answer>(
    name: Query,
    given: Model & Filling,
    options: RunControls,
  ): Promise<Noted<Answer>> {
    const { onProgress, signal, ...argument } = options;
    const { model, team } = await this.#prepare(expandModel(given), "pexsi");
    const system = { ...model, electrons: given.electrons ?? model.electrons };
    const answer = await team.query(name, system, argument, { onProgress, signal }) as Partial<
      Noted<Answer>
    >;
    return { ...answer as Answer, notes: [...model.notes, ...answer.notes ?? []] };
  }

  /** Checks the matrices while the workers start. */
  async #prepare(
    unchecked: ExpandedModel,
    method: Method | "auto",
  ): Promise<{ model: ExpandedModel; team: Team }> {
    if (this.#team && await this.#team.then(({ closed }) => closed, () => true)) {
      this.#team = undefined;
    }
    const starting = this.#team ??= startTeam(this.#options, { ...unchecked, method });
    const [team, model] = await Promise.all([
      starting,
      Promise.resolve(unchecked).then(checkModel),
    ]);
    return { model, team };
  }
}
