/** A chemical potential and a temperature, both in the Hamiltonian's unit. */
export interface Ensemble {
  /** The chemical potential μ. */
  readonly chemicalPotential: number;
  /** The temperature as an energy, 0 or more. */
  readonly kT: number;
}

/** The Fermi function 1 / (1 + eˣ) of x = (ε − μ) / kT. */
export function fermi(x: number): number {
  return 1 / (1 + Math.exp(x));
}

/** ln(1 + eˣ), without overflow. */
export function softPlus(x: number): number {
  return Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
}

/** The entropy −f ln f − (1 − f) ln(1 − f) of a level at x = (ε − μ) / kT. */
export function levelEntropy(x: number): number {
  const a = Math.abs(x);
  return a > 750 ? 0 : softPlus(-a) + a * fermi(a);
}

/** A quantity that one level contributes. */
export type LevelFunction = (energy: number, ensemble: Ensemble) => number;

/** (ε − μ) / kT, which at kT = 0 is ±∞, or 0 on the step. */
function reduced(energy: number, { chemicalPotential, kT }: Ensemble): number {
  return energy === chemicalPotential ? 0 : (energy - chemicalPotential) / kT;
}

/** The occupation f(ε) of a level. At kT = 0 it is a step, with ½ on the step. */
export function occupation(energy: number, ensemble: Ensemble): number {
  return fermi(reduced(energy, ensemble));
}

/** ε f(ε). */
export function occupiedEnergy(energy: number, ensemble: Ensemble): number {
  return energy * occupation(energy, ensemble);
}

/** The grand potential −kT ln(1 + exp((μ − ε) / kT)) of a level. */
export function grandPotential(energy: number, ensemble: Ensemble): number {
  const tail = ensemble.kT * softPlus(-Math.abs(reduced(energy, ensemble)));
  return Math.min(energy - ensemble.chemicalPotential, 0) - tail;
}

/** The entropy of a level, in units of k. */
export function occupationEntropy(energy: number, ensemble: Ensemble): number {
  return levelEntropy(reduced(energy, ensemble));
}

/** ∂f/∂μ = f (1 − f) / kT; taken as 0 at kT = 0. */
export function dOccupationDMu(energy: number, ensemble: Ensemble): number {
  if (ensemble.kT === 0) return 0;
  const f = fermi(Math.abs(reduced(energy, ensemble)));
  return f * (1 - f) / ensemble.kT;
}

/** ∂f/∂(kT) at fixed μ. */
export function dOccupationDT(energy: number, ensemble: Ensemble): number {
  const slope = dOccupationDMu(energy, ensemble);
  return slope === 0 ? 0 : slope * reduced(energy, ensemble);
}
