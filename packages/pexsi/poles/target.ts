import type { Complex } from "@fermikit/kernels";
import { grandPotential, occupation, occupiedEnergy } from "../statistics/fermi.ts";

/** A closed range of energies. The upper end may be infinite. */
export type Interval = readonly [lower: number, upper: number];

/** A function of the energy. */
export type EnergyFunction = (energy: number) => number;

/** What a set of poles has to approximate, and where. */
export interface FitTarget {
  /** Where levels may lie: one interval, or two around a gap. */
  readonly intervals: readonly Interval[];
  /** The chemical potentials to be served. */
  readonly window: Interval;
  /** The temperature as an energy. */
  readonly kT: number;
  /** Errors in energies count relative to this. */
  readonly energyScale: number;
}

/** The middle of an interval. */
export function middle([lower, upper]: Interval): number {
  return (lower + upper) / 2;
}

/** The distance from a complex energy to the nearest place where a level may lie. */
export function distanceToLevels({ re, im }: Complex, intervals: readonly Interval[]): number {
  let along = Infinity;
  for (const [a, b] of intervals) along = Math.min(along, Math.max(a - re, re - b, 0));
  return Math.hypot(along, im);
}

/** The three functions whose error is promised, at one μ, scaled so that one tolerance fits all. */
export function promisedFunctions(target: FitTarget, chemicalPotential: number): EnergyFunction[] {
  const ensemble = { chemicalPotential, kT: target.kT };
  return [
    (energy) => occupation(energy, ensemble),
    (energy) => occupiedEnergy(energy, ensemble) / target.energyScale,
    (energy) => grandPotential(energy, ensemble) / (3 * target.energyScale),
  ];
}

/** The extrema of a Chebyshev polynomial over the window, or its one point. */
export function windowNodes({ window }: FitTarget, count: number): number[] {
  const half = (window[1] - window[0]) / 2;
  if (half === 0) return [window[0]];
  return Array.from(
    { length: count },
    (_, k) => middle(window) - half * Math.cos(Math.PI * k / (count - 1)),
  );
}
