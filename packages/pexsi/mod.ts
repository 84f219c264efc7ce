/**
 * Density matrices of sparse Hamiltonians by pole expansion and selected inversion (PEXSI), to a
 * stated tolerance: inertia counts place the chemical potential, one computed set of poles serves
 * a window around it, and one sweep of selected inversions gives every matrix and energy.
 *
 * @example The Fermi level of a half-filled ring
 * ```ts
 * import { PexsiSolver } from "@fermikit/pexsi";
 * import { csrFromTriplets } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const sites = Array.from({ length: 100 }, (_, i) => i);
 * const hamiltonian = csrFromTriplets({
 *   rows: 100,
 *   columns: 100,
 *   rowIndices: sites,
 *   columnIndices: sites.map((i) => (i + 1) % 100),
 *   values: sites.map(() => -1),
 * }, { mirror: "symmetric" });
 *
 * const result = new PexsiSolver().solve({ channels: [{ hamiltonian }], electrons: 100, kT: 0.05 });
 * assertAlmostEquals(result.chemicalPotential, 0, 1e-7);
 * ```
 *
 * @module
 */
export type { Occupancy } from "./checks/request.ts";
export { ConvergenceError } from "./convergence_error.ts";
export { PexsiSolver } from "./pexsi_solver.ts";
export type * from "./spectrum/types.ts";
export type { LevelSums } from "./statistics/level_sums.ts";
export type * from "./types.ts";
