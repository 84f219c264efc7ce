import { risingRoot } from "./_root.ts";
import { softPlus } from "./fermi.ts";

/** Levels that each hold the same number of electrons. */
export interface Levels {
  /** Their energies, in any order. */
  readonly energies: ArrayLike<number>;
  /** The electrons that one of them holds when full. */
  readonly weight: number;
}

/** A number of electrons at a temperature. */
export interface Filling {
  /** The electrons in all. */
  readonly electrons: number;
  /** The temperature as an energy, 0 or more. */
  readonly kT: number;
}

/** Counts that differ by this share of the capacity are equal: sums of weights are rounded. */
export const COUNT_ROUNDING = 1e-13;

/** How many kT outside the spectrum μ lies when all levels are empty or full. */
export const SATURATION = 50;

/** ln Σ weight · f(sign · (ε − μ) / kT), for levels in the order of falling terms. */
function logOccupied(levels: readonly Level[], mu: number, signedKT: number): number {
  if (levels.length === 0) return -Infinity;
  const first = -softPlus((levels[0].energy - mu) / signedKT);
  let sum = 0;
  for (const { energy, weight } of levels) {
    const exponent = -softPlus((energy - mu) / signedKT) - first;
    if (exponent < -100) break;
    sum += weight * Math.exp(exponent);
  }
  return first + Math.log(sum);
}

function logAdd(a: number, b: number): number {
  return b === -Infinity ? a : Math.max(a, b) + softPlus(-Math.abs(a - b));
}

interface Level {
  readonly energy: number;
  readonly weight: number;
}

/**
 * The μ at which the levels hold the electrons. Holes are balanced against excited electrons in
 * log space, so the root is exact deep inside a gap too. At kT = 0 it is the middle of the gap, or
 * the energy of the level that is partly filled. With all levels empty or full it lies 50 kT
 * outside them (at kT = 0, one unit).
 */
export function chemicalPotentialOfLevels(levels: readonly Levels[], filling: Filling): number {
  const { electrons, kT } = filling;
  const all = levels
    .filter(({ weight }) => weight > 0)
    .flatMap(({ energies, weight }) => Array.from(energies, (energy) => ({ energy, weight })))
    .sort((a, b) => a.energy - b.energy);
  const capacity = levels.reduce((sum, { energies, weight }) => sum + weight * energies.length, 0);
  const slack = COUNT_ROUNDING * capacity;
  const [lowest, highest] = [all[0].energy, all[all.length - 1].energy];
  if (electrons <= 0) return lowest - (SATURATION * kT || 1);
  if (electrons >= capacity - slack) return highest + (SATURATION * kT || 1);

  // A compensated sum, since a k-mesh adds up many weights that are no binary fractions.
  let [filled, rest, lost] = [0, electrons, 0];
  while (filled < all.length - 1 && all[filled].weight <= rest + slack) {
    const term = -all[filled++].weight - lost;
    const next = rest + term;
    lost = next - rest - term;
    rest = next;
  }
  if (filled > 0 && rest <= slack) rest = 0;
  const [full, empty] = [all.slice(0, filled).reverse(), all.slice(filled)];
  if (kT === 0) return rest > 0 ? empty[0].energy : (full[0].energy + empty[0].energy) / 2;

  const imbalance = (mu: number) =>
    logOccupied(empty, mu, kT) - logAdd(logOccupied(full, mu, -kT), Math.log(rest));
  const below = (SATURATION + Math.max(0, Math.log(capacity) - Math.log(electrons))) * kT;
  return risingRoot(imbalance, [lowest - below, highest + SATURATION * kT], 1e-15 * kT);
}
