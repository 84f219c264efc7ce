import { assertAlmostEquals, assertLessOrEqual } from "@std/assert";
import { exactSpectrum, randomHermitian, worstDifference } from "@testing/exact.ts";
import type { KPointMatrices, Matrices, Solution } from "../mod.ts";

/** Random H and S of different patterns; with `gap`, the even sites lie far below the odd ones. */
export function randomMatrices(
  size: number,
  { seed, complex, gap }: { seed: number; complex?: boolean; gap?: boolean },
): Matrices {
  return {
    hamiltonian: randomHermitian(size, {
      seed,
      complex,
      spread: 0.2,
      diagonal: (i) => gap ? (i % 2 ? 2 : -2) : 0,
    }),
    overlap: randomHermitian(size, { seed: seed + 1000, complex, spread: 0.05, diagonal: () => 1 }),
  };
}

/** Asserts the accuracy promise for every matrix and sum, at the μ that the solution reports. */
export function assertPromise(
  solution: Solution,
  points: readonly KPointMatrices[],
  { electrons, g = solution.spin ? 1 : 2, t = 1e-8 }: {
    electrons?: number;
    g?: number;
    t?: number;
  },
): void {
  const { kT, size } = solution, sums = { electrons: 0, band: 0, free: 0 };
  for (const channel of solution.channels) {
    const { hamiltonian, spinDown = hamiltonian, overlap, weight } = points[channel.kPoint];
    const exact = exactSpectrum(channel.spin === "down" ? spinDown : hamiltonian, overlap);
    const mu = (channel.spin ? solution.spin![channel.spin] : solution).chemicalPotential;
    const f = (e: number): number => g / (1 + Math.exp((e - mu) / kT));
    const grand = (e: number): number =>
      g * (Math.min(e - mu, 0) - kT * Math.log1p(Math.exp(-Math.abs(e - mu) / kT)));
    // The overlaps here have ‖S⁻¹‖ below 2.
    const bound = 2 * g * t, energyBound = bound * Math.max(1, Math.abs(exact.levels[0]));
    assertLessOrEqual(worstDifference(channel.density!, exact.matrix(f)), bound, "in P");
    assertLessOrEqual(
      worstDifference(channel.energyDensity!, exact.matrix((e) => e * f(e))),
      energyBound,
      "in the energy density",
    );
    assertLessOrEqual(
      worstDifference(channel.freeEnergyDensity!, exact.matrix(grand)),
      energyBound,
      "in the free-energy density",
    );
    for (const e of exact.levels) {
      sums.electrons += weight * f(e);
      sums.band += weight * e * f(e);
      sums.free += weight * (grand(e) + mu * f(e));
    }
  }
  assertAlmostEquals(solution.electrons, sums.electrons, t * size);
  assertAlmostEquals(solution.electrons, electrons ?? sums.electrons, t * size);
  assertAlmostEquals(solution.bandEnergy, sums.band, 10 * t * Math.max(size, Math.abs(sums.band)));
  assertAlmostEquals(solution.freeEnergy, sums.free, 10 * t * Math.max(size, Math.abs(sums.free)));
}
