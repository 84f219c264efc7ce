/**
 * The density matrix, Fermi level, energies and forces of a sparse Hamiltonian, to a stated
 * tolerance: one `solve` over pole expansion, diagonalisation and purification, with spin and
 * k-points, on one thread, on workers or under MPI.
 *
 * @example
 * ```ts
 * import { solve } from "@fermikit/density-matrix";
 * import { csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const hamiltonian = csrFromDense([[-1, 0.2], [0.2, 1]]);
 * const { chemicalPotential } = await solve({ hamiltonian, electrons: 2, kT: 0.1 });
 * assertAlmostEquals(chemicalPotential, 0, 1e-8);
 * ```
 *
 * @module
 */

export type { ElectronCurve, ElectronCurveOptions } from "./observables/electron_curve.ts";
export { type Derivative, forces } from "./observables/forces.ts";
export { type MullikenOptions, mullikenPopulations } from "./observables/mulliken.ts";
export type { Method, SolveOptions, SolverOptions } from "./options.ts";
export type {
  Filling,
  KPointMatrices,
  Matrices,
  Model,
  Problem,
  SpinOptions,
  SystemModel,
} from "./problem/problem.ts";
export { NoGapError, PurificationError } from "./purify/errors.ts";
export type {
  ChannelSolution,
  Densities,
  DensityMatrices,
  Solution,
  Thermodynamics,
} from "./solution.ts";
export { solve } from "./solve.ts";
export { type Noted, Solver } from "./solver.ts";
