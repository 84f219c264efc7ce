import type { MatrixName } from "@fermikit/pexsi";
import {
  chemicalPotentialOfLevels,
  dOccupationDT,
  grandPotential,
  levelEntropy,
  type Levels,
  levelSums,
  occupation,
  sumOverLevels,
  zeroTemperatureEstimate,
} from "@fermikit/pexsi/internal";
import type { FilledChannels } from "../../problem/_filling.ts";
import type { Thermodynamics } from "../../solution.ts";

/** The filled levels: their sums, and the function of ε whose sum over c c† is each matrix. */
export interface Occupations {
  readonly sums: Thermodynamics;
  readonly functions: Record<MatrixName, (energy: number) => number>;
}

/** Levels closer than this, relative to the largest, are one degenerate shell. */
const DEGENERACY = 1e-12;

/** Finds μ, unless it is fixed, and fills the levels. */
export function occupy(levels: readonly Levels[], problem: FilledChannels): Occupations {
  const { kT, electrons } = problem;
  const chemicalPotential = problem.chemicalPotential ??
    chemicalPotentialOfLevels(levels, { electrons: electrons!, kT });
  const ensemble = { chemicalPotential, kT };
  const { f, sums } = kT === 0
    ? fillToStep(levels, chemicalPotential, electrons)
    : { f: (energy: number) => occupation(energy, ensemble), sums: levelSums(levels, ensemble) };
  return {
    sums: {
      ...sums,
      chemicalPotential,
      zeroTemperatureChemicalPotential: zeroTemperatureEstimate({ ...ensemble, ...sums }),
    },
    functions: {
      density: f,
      energyDensity: (energy) => energy * f(energy),
      freeEnergyDensity: (energy) => grandPotential(energy, ensemble),
      dDensityDT: (energy) => dOccupationDT(energy, ensemble),
    },
  };
}

/** At kT = 0 the shell at μ shares the electrons that are left, as it does in the limit kT → 0. */
function fillToStep(
  levels: readonly Levels[],
  mu: number,
  electrons: number | undefined,
): { f: (energy: number) => number; sums: ReturnType<typeof levelSums> } {
  const sum = (term: (energy: number) => number): number => sumOverLevels(levels, term);
  const width = DEGENERACY * levels.reduce(
    (largest, { energies }) => Math.max(largest, -energies[0], energies[energies.length - 1]),
    0,
  );
  const inShell = (energy: number): boolean => Math.abs(energy - mu) <= width;
  const shell = sum((energy) => Number(inShell(energy)));
  const left = electrons === undefined
    ? shell / 2
    : electrons - sum((energy) => Number(energy < mu - width));
  const share = shell > 0 ? Math.min(Math.max(left / shell, 0), 1) : 0;
  const f = (energy: number): number => inShell(energy) ? share : Number(energy < mu);
  const bandEnergy = sum((energy) => energy * f(energy));
  const entropy = shell * levelEntropy(Math.log(1 / share - 1));
  return {
    f,
    sums: {
      electrons: sum(f),
      bandEnergy,
      freeEnergy: bandEnergy,
      entropy,
      dElectronsDMu: 0,
      dElectronsDT: 0,
    },
  };
}
