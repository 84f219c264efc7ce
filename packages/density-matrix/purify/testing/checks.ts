import { assert, assertAlmostEquals, assertLessOrEqual } from "@std/assert";
import type { Communicator } from "@fermikit/blacs-grid";
import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { type ExactSpectrum, exactSpectrum, worstDifference } from "@testing/exact.ts";
import type { PurifyChannel, PurifyProblem } from "../problem.ts";
import { purifyDensity, type PurifyOptions, type PurifyResult } from "../purify_density.ts";
import { chain, randomInsulator } from "./models.ts";

export function solveExactly({ hamiltonian, overlap }: PurifyChannel): ExactSpectrum {
  return exactSpectrum(hamiltonian, overlap);
}

/** Purifies, and holds every result to the accuracy promise. */
export function assertPromiseKept(
  problem: PurifyProblem,
  options: PurifyOptions = {},
  exact: readonly ExactSpectrum[] = problem.channels.map(solveExactly),
): PurifyResult {
  const result = purifyDensity(problem, options);
  const { tolerance: t = 1e-8 } = options, { spinDegeneracy: g = 2, kT = 0 } = problem;
  const mu = result.chemicalPotential;
  const f = (energy: number) => g / (1 + Math.exp((energy - mu) / kT));
  const levels = exact.flatMap(({ levels }) => levels), n = levels.length;
  const total = (of: (energy: number) => number) =>
    exact.reduce(
      (sum, { levels }, c) =>
        levels.reduce((s, e) => s + (problem.channels[c].weight ?? 1) * of(e), sum),
      0,
    );

  assertAlmostEquals(total(f), problem.electrons ?? result.electrons, t * n);
  assertAlmostEquals(result.electrons, total(f), t * n);
  const energy = total((e) => e * f(e));
  assertAlmostEquals(result.bandEnergy, energy, 10 * t * Math.max(Math.abs(energy), n));
  const [homo, lumo] = [
    Math.max(...levels.filter((e) => e < mu)),
    Math.min(...levels.filter((e) => e > mu)),
  ];
  if (problem.electrons !== undefined && lumo - homo < Infinity) {
    assertAlmostEquals(mu, (homo + lumo) / 2, (lumo - homo) / 4);
    assertAlmostEquals(result.highestOccupied, homo, (lumo - homo) / 10);
    assertAlmostEquals(result.lowestUnoccupied, lumo, (lumo - homo) / 10);
  }

  result.channels.forEach(({ density, energyDensity, freeEnergyDensity }, c) => {
    assert(density && energyDensity && freeEnergyDensity);
    const distance = (A: CsrMatrix, of: (energy: number) => number) =>
      worstDifference(A, exact[c].matrix(of));
    // The largest entry of S⁻¹ is below its norm, so this is stricter than the promise.
    const limit = g * t * exact[c].matrix(() => 1).values.reduce((a, b) => Math.max(a, b));
    const depth = Math.max(1, Math.abs(Math.min(...levels)));
    assertLessOrEqual(distance(density, f), limit, "in P");
    assertLessOrEqual(
      distance(energyDensity, (e) => e * f(e)),
      limit * depth,
      "in the energy density",
    );
    assertLessOrEqual(
      distance(freeEnergyDensity, (e) => (e - mu) * f(e)),
      limit * depth,
      "in the free-energy density",
    );
  });
  return result;
}

/** Returns what all ranks must agree on. */
export function purifyOnRanks(communicator: Communicator, complex: boolean): number[] {
  const channels = [randomInsulator(complex ? 42 : 75, 5, complex)];
  const result = assertPromiseKept({ channels, electrons: complex ? 28 : 50 }, { communicator });
  return [
    result.chemicalPotential,
    result.bandEnergy,
    ...result.channels[0].density!.values.subarray(0, 9),
  ];
}

export function purifyMetalOnRanks(communicator: Communicator): void {
  const hamiltonian = chain(402, [-1], { closed: true });
  purifyDensity({ channels: [{ hamiltonian }], electrons: 402, kT: 0.01 }, { communicator });
}
