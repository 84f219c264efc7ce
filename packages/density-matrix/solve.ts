import type { SolveOptions, SolverOptions } from "./options.ts";
import type { Problem } from "./problem/problem.ts";
import type { Solution } from "./solution.ts";
import { Solver } from "./solver.ts";

/**
 * Finds the Fermi level, the energies and the density matrices of one problem, to a tolerance.
 *
 * @example Two sites share two electrons in their bonding level
 * ```ts
 * import { solve } from "@fermikit/density-matrix";
 * import { csrEntry, csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const hamiltonian = csrFromDense([[0, -1], [-1, 0]]);
 * const { bandEnergy, density } = await solve({ hamiltonian, electrons: 2, kT: 0.001 });
 * assertAlmostEquals(bandEnergy, -2, 1e-8);
 * assertAlmostEquals(csrEntry(density!, 0, 1).re, 1, 1e-8);
 * ```
 */
export async function solve(
  problem: Problem,
  options: SolverOptions & SolveOptions = {},
): Promise<Solution> {
  const solver = new Solver(options);
  try {
    return await solver.solve(problem, options);
  } finally {
    solver.close();
  }
}
