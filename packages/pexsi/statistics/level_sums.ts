import type { Levels } from "./chemical_potential.ts";
import {
  dOccupationDMu,
  dOccupationDT,
  type Ensemble,
  grandPotential,
  type LevelFunction,
  occupation,
  occupationEntropy,
  occupiedEnergy,
} from "./fermi.ts";

/** The thermodynamics of independent electrons. Energies are in the Hamiltonian's unit. */
export interface LevelSums {
  /** N = tr(P S). */
  readonly electrons: number;
  /** E = tr(P H). */
  readonly bandEnergy: number;
  /** E − kT · entropy. */
  readonly freeEnergy: number;
  /** In units of Boltzmann's constant. */
  readonly entropy: number;
  /** ∂N/∂μ. */
  readonly dElectronsDMu: number;
  /** ∂N/∂(kT) at fixed μ. */
  readonly dElectronsDT: number;
}

/** The observables, given a way to sum any function over the spectrum. */
export function sumsOver(sum: (f: LevelFunction) => number, ensemble: Ensemble): LevelSums {
  const electrons = sum(occupation);
  return {
    electrons,
    bandEnergy: sum(occupiedEnergy),
    freeEnergy: sum(grandPotential) + ensemble.chemicalPotential * electrons,
    entropy: Math.max(0, sum(occupationEntropy)),
    dElectronsDMu: Math.max(0, sum(dOccupationDMu)),
    dElectronsDT: sum(dOccupationDT),
  };
}

/** Σ weight · f(ε) over known levels. */
export function sumOverLevels(levels: readonly Levels[], f: (energy: number) => number): number {
  let total = 0;
  for (const { energies, weight } of levels) {
    let sum = 0;
    for (let i = 0; i < energies.length; i++) sum += f(energies[i]);
    total += weight * sum;
  }
  return total;
}

/** The observables of known levels. */
export function levelSums(levels: readonly Levels[], ensemble: Ensemble): LevelSums {
  return sumsOver((f) => sumOverLevels(levels, (energy) => f(energy, ensemble)), ensemble);
}

/** μ(0) from μ(T) = μ(0) + a T², whose slope at fixed N is −(∂N/∂T) / (∂N/∂μ). */
export function zeroTemperatureEstimate(
  state: Ensemble & Pick<LevelSums, "dElectronsDMu" | "dElectronsDT">,
): number {
  const { chemicalPotential, kT, dElectronsDMu, dElectronsDT } = state;
  if (!(dElectronsDMu > 0)) return chemicalPotential;
  return chemicalPotential + kT / 2 * dElectronsDT / dElectronsDMu;
}
