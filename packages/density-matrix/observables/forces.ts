import type { Matrices } from "../problem/problem.ts";
import type { Solution } from "../solution.ts";
import { rowTraces } from "./_row_traces.ts";

/**
 * ∂H and ∂S along one coordinate; with k-points, one pair for each. Here a missing `overlap` means
 * ∂S = 0, and a missing `spinDown` that both spins have the same ∂H.
 */
export type Derivative = Matrices | readonly Matrices[];

/**
 * The force −tr(P ∂H) + tr(energy density · ∂S) along each coordinate, which is minus the slope of
 * the free energy. The second term is Pulay's.
 *
 * @example Stretching a bond weakens the hopping, so the electrons pull it back
 * ```ts
 * import { forces, solve } from "@fermikit/density-matrix";
 * import { csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const solution = await solve({ hamiltonian: csrFromDense([[0, -1], [-1, 0]]), electrons: 2, kT: 0 });
 * const [force] = forces(solution, [{ hamiltonian: csrFromDense([[0, 0.5], [0.5, 0]]) }]);
 * assertAlmostEquals(force, -1, 1e-8);
 * ```
 */
export function forces(solution: Solution, derivatives: readonly Derivative[]): Float64Array {
  const kPoints = solution.channels.at(-1)!.kPoint + 1;
  const sum = (terms: Float64Array): number => terms.reduce((total, term) => total + term, 0);
  return Float64Array.from(derivatives, (derivative) => {
    const byPoint = "hamiltonian" in derivative ? [derivative] : derivative;
    if (byPoint.length !== kPoints) {
      throw new RangeError(
        `Cannot use derivatives at ${byPoint.length} k-points: give them at all ${kPoints}`,
      );
    }
    return solution.channels.reduce((force, channel) => {
      const { hamiltonian, spinDown = hamiltonian, overlap } = byPoint[channel.kPoint];
      const direct = sum(
        rowTraces(channel, "density", channel.spin === "down" ? spinDown : hamiltonian),
      );
      const pulay = overlap ? sum(rowTraces(channel, "energyDensity", overlap)) : 0;
      return force + channel.weight * (pulay - direct);
    }, 0);
  });
}
