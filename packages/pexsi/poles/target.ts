import type { Complex } from "@fermikit/kernels";
import {
  dOccupationDMu,
  dOccupationDT,
  grandPotential,
  occupation,
  occupiedEnergy,
} from "../statistics/fermi.ts";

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
  /** By how much an ill-conditioned overlap multiplies the rounding of an inverse. Default 1. */
  readonly condition?: number;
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

/** The grand potential, in units of the energy scale, may be off by this many tolerances. */
const GRAND_POTENTIAL_SLACK = 3;

/** So may the derivatives of f, in units of 1 / kT. */
const DERIVATIVE_SLACK = 200;

/** The functions whose error is promised, f first, scaled so that one tolerance fits all. */
export function promisedFunctions(target: FitTarget, chemicalPotential: number): EnergyFunction[] {
  const ensemble = { chemicalPotential, kT: target.kT };
  return [
    (energy) => occupation(energy, ensemble),
    (energy) => occupiedEnergy(energy, ensemble) / target.energyScale,
    (energy) => grandPotential(energy, ensemble) / (GRAND_POTENTIAL_SLACK * target.energyScale),
    (energy) => dOccupationDMu(energy, ensemble) * target.kT / DERIVATIVE_SLACK,
    (energy) => dOccupationDT(energy, ensemble) * target.kT / DERIVATIVE_SLACK,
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
