// The accuracy promise, checked against dense diagonalization.

import { assert } from "@std/assert";
import { exactSpectrum, worstDifference } from "@testing/exact.ts";
import { chemicalPotentialOfLevels, levelSums } from "../internal.ts";
import type { MatrixName, PexsiProblem, PexsiResult } from "../mod.ts";

/** Fails unless a value is within a bound of the expected one. */
export function assertWithin(name: string, actual: number, expected: number, bound: number): void {
  const error = Math.abs(actual - expected);
  assert(error <= bound, `${name} is ${actual}, off ${expected} by ${error} > ${bound}`);
}

/** What each level contributes to each matrix, written out plainly. */
function definitions(mu: number, kT: number): Record<MatrixName, (energy: number) => number> {
  const f = (energy: number) => 1 / (1 + Math.exp((energy - mu) / kT));
  return {
    density: f,
    energyDensity: (energy) => energy * f(energy),
    freeEnergyDensity: (energy) =>
      (mu - energy) / kT > 40 ? energy - mu : -kT * Math.log1p(Math.exp((mu - energy) / kT)),
    dDensityDT: (energy) => kT && f(energy) * (1 - f(energy)) * (energy - mu) / kT ** 2,
  };
}

/** Checks every clause of the accuracy promise against diagonalization. */
export function assertPromise(problem: PexsiProblem, result: PexsiResult, t = 1e-8): void {
  const { channels, kT, electrons, spinDegeneracy: g = 2 } = problem;
  const mu = result.chemicalPotential;
  const exact = channels.map(({ hamiltonian, overlap }) => exactSpectrum(hamiltonian, overlap));
  const weights = channels.map(({ weight = 1 }) => weight);
  const n = exact[0].levels.length * weights.reduce((a, b) => a + b);
  const sum = (f: (energy: number) => number) =>
    exact.reduce(
      (total, { levels }, c) =>
        total + g * weights[c] * levels.reduce((a, level) => a + f(level), 0),
      0,
    );
  const functions = definitions(mu, kT);
  const lowest = Math.min(...exact.map(({ levels }) => levels[0]));
  const energyScale = Math.max(1, Math.abs(lowest), Math.abs(mu) / 4, kT);
  const scales = {
    density: 1,
    energyDensity: energyScale,
    freeEnergyDensity: 3 * energyScale,
    dDensityDT: kT ? 200 / kT : 1,
  };
  result.channels.forEach((channel, c) => {
    const { overlap } = channels[c];
    const inverseNorm = overlap ? 1 / exactSpectrum(overlap).levels[0] : 1;
    for (const name of Object.keys(scales) as MatrixName[]) {
      if (!channel[name]) continue;
      const distance = worstDifference(
        channel[name],
        exact[c].matrix((energy) => g * functions[name](energy)),
      );
      assertWithin(name, distance, 0, g * t * inverseNorm * scales[name]);
    }
  });

  const count = sum(functions.density);
  const energy = sum(functions.energyDensity);
  const energyBound = 10 * t * Math.max(Math.abs(energy), n * Math.max(1, Math.abs(mu) / 4, kT));
  assertWithin("electrons", result.electrons, electrons ?? count, t * n);
  assertWithin("bandEnergy", result.bandEnergy, energy, energyBound);
  const grand = sum(functions.freeEnergyDensity);
  assertWithin("freeEnergy", result.freeEnergy, grand + mu * result.electrons, energyBound);
  if (kT > 0) {
    const slope = sum((level) => functions.density(level) * (1 - functions.density(level))) / kT;
    assertWithin("dElectronsDMu", result.dElectronsDMu, slope, 400 * t * n / kT);
  }
  if (electrons === undefined) return assertWithin("μ", mu, problem.chemicalPotential!, 0);
  assertWithin("the electrons at μ", count, electrons, 2.1 * t * n);
  const weighted = exact.map(({ levels }, c) => ({ energies: levels, weight: g * weights[c] }));
  const root = chemicalPotentialOfLevels(weighted, { electrons, kT });
  const { dElectronsDMu } = levelSums(weighted, { chemicalPotential: root, kT });
  assertWithin("μ", mu, root, 3 * t * n / dElectronsDMu);

  const levels = exact.flatMap(({ levels }) => levels);
  const top = Math.max(...levels.filter((level) => level < mu));
  const bottom = Math.min(...levels.filter((level) => level > mu));
  const isInGap = Math.abs(sum((level) => level < mu ? 1 : 0) - electrons) < 1e-13 * n;
  if (isInGap && bottom - top > 40 * kT && bottom - top < Infinity) {
    assertWithin("μ in the gap", mu, (top + bottom) / 2, (bottom - top) / 4);
  }
}
