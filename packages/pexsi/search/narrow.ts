import { ConvergenceError } from "../convergence_error.ts";
import { distanceToLevels, type Interval, middle } from "../poles/target.ts";
import type { Filling } from "../statistics/chemical_potential.ts";
import { occupation } from "../statistics/fermi.ts";
import { aroundCrossing, mostTelling, sections } from "./_next_shifts.ts";
import type { Counter } from "./counter.ts";
import type { Plateau, Staircase } from "./staircase.ts";

/** When the search may stop. */
export interface NarrowOptions extends Filling {
  /** The width to which μ is to be bracketed. */
  readonly width: number;
  /** A μ in a gap is final if N(μ) is proven to be off by less than this. */
  readonly negligible: number;
  /** At kT = 0, a gap narrower than this counts as none. */
  readonly resolution: number;
  /** A hint: the gap is at least this wide. */
  readonly gap?: number;
  /** After this many counts in all, a rough bracket will do. */
  readonly budget?: number;
  /** The most rounds of counts. */
  readonly maxRounds?: number;
}

/** What the counts say about μ. */
export interface Narrowed {
  /** The best estimate. */
  readonly estimate: number;
  /** Proven bounds. */
  readonly bracket: Interval;
  /** Whether the estimate lies so deep in a gap that it needs no improving. */
  readonly isFinal: boolean;
}

/** A cell this many kT wide is searched as if the temperature were 0. */
const WIDE = 8;

/** The gap is known well enough when its outer bounds are this many times as far apart. */
const GAP_RATIO = 1.5;

/** Past this ratio no point is sure to lie in the middle half of the gap. */
const ROUGH_GAP_RATIO = 2.9;

/** A rough bracket is at most this many kT wide. */
const ROUGH_WIDTH = 24;

const length = ([lower, upper]: Interval) => upper - lower;

/** The error for a step function that would cut through the levels. */
export function noGapError(energy: number, resolution: number): ConvergenceError {
  return new ConvergenceError(
    `Cannot solve at zero temperature: there is no gap wider than ${resolution.toExponential(0)} ` +
      `at the Fermi level ${Number(energy.toPrecision(8))}, give a temperature such as 300 K`,
  );
}

/** The likely middle of the gap, among the points that are in its middle half for sure. */
function middleOfGap({ inner, outer }: Plateau): number {
  const [least, most] = [(3 * inner[0] + outer[1]) / 4, (3 * inner[1] + outer[0]) / 4];
  const margin = (most - least) / 4;
  return Math.min(Math.max((middle(inner) + middle(outer)) / 2, least + margin), most - margin);
}

/** A bound on the holes and excited electrons together. */
function excitations(staircase: Staircase, mu: number, kT: number): number {
  const ensemble = { chemicalPotential: 0, kT };
  return staircase.cells(kT).reduce((sum, { lower, upper, holds }) => {
    return sum + holds * occupation(Math.max(lower - mu, mu - upper), ensemble);
  }, 0);
}

/** The widest bracket within which the poles, whose N(μ) has some noise, can still place μ. */
function roughWidth(staircase: Staircase, { electrons, kT, negligible }: NarrowOptions): number {
  const plateau = staircase.plateau(electrons);
  if (plateau) {
    return length(plateau.outer) > 40 * kT ? length(plateau.inner) / 5 : ROUGH_WIDTH * kT;
  }
  const signals = staircase.around(electrons).map(({ below }) => Math.abs(below - electrons));
  return Math.min(...signals) > 1e3 * negligible ? ROUGH_WIDTH * kT : 0;
}

/** Counts until μ is bracketed closely or found in a gap. The spectrum must be enclosed. */
export function narrowPotential(counter: Counter, options: NarrowOptions): Narrowed {
  const { electrons, kT, resolution, budget = Infinity, maxRounds = Infinity } = options;
  const { staircase } = counter;
  let [lastWidth, gap] = [Infinity, options.gap ?? 0];

  for (let round = 0;; round++) {
    const left = budget - counter.taken.length;
    const isHurried = left === 0;
    const count = left > 0 ? Math.min(counter.source.slots, left) : counter.source.slots;
    const bracket = staircase.bracket(options);
    const plateau = staircase.plateau(electrons);
    const crossing = staircase.around(electrons);
    const cell: Interval = [crossing[0].shift, crossing[1].shift];
    const isWide = length(cell) > WIDE * kT;
    const estimate = plateau && isWide
      ? middle(bracket)
      : staircase.estimatePotential(options, bracket);
    const open = { estimate, bracket, isFinal: false };

    const isGapKnown = plateau !== undefined &&
      length(cell) <= (isHurried ? ROUGH_GAP_RATIO : GAP_RATIO) * length(plateau.inner);
    // Far from all levels f hardly depends on μ, so there a wider bracket costs no poles.
    let clearance = 0;
    if (isGapKnown) {
      const mu = middleOfGap(plateau);
      if (excitations(staircase, mu, kT) <= options.negligible) {
        return { estimate: mu, bracket, isFinal: true };
      }
      clearance = distanceToLevels({ re: estimate, im: 0 }, staircase.support(estimate));
    }
    if (kT === 0 && length(cell) < resolution) throw noGapError(middle(cell), resolution);
    let width = options.width + clearance / 5;
    if (isHurried) width = Math.max(width, roughWidth(staircase, options));
    if (kT > 0 && length(bracket) <= width || round >= maxRounds) return open;

    let shifts: number[];
    if (plateau && gap > 0) {
      const mu = middle(plateau.inner);
      shifts = [mu - 0.45 * gap, mu + 0.45 * gap];
      gap = 0;
    } else if (plateau && !isGapKnown && isWide) {
      shifts = sections([[cell[0], plateau.inner[0]], [plateau.inner[1], cell[1]]], count);
    } else if (!plateau && isWide) {
      // Interpolation pays on a smooth staircase; where it has just failed, divide evenly.
      const spectrum = staircase.steps[staircase.steps.length - 1].shift - staircase.bounds[0];
      const share = Math.max(0.05, 0.15 * Math.sqrt(length(cell) / spectrum));
      const spread = Math.max(share * length(cell), 1.5 * kT);
      shifts = length(cell) > lastWidth / 2
        ? sections([cell], count)
        : aroundCrossing(crossing, { electrons, spread, count });
      lastWidth = length(cell);
    } else {
      shifts = mostTelling(staircase.cells(kT), { chemicalPotential: estimate, kT }, count);
    }
    if (counter.count(shifts) || counter.count(sections([cell, bracket], 2))) continue;
    if (kT === 0) throw noGapError(middle(cell), resolution);
    return open;
  }
}

/** Counts until the gap around a given μ, if there is one, is known within a factor of two. */
export function exploreGap(counter: Counter, mu: number, least: number): boolean {
  const { staircase } = counter;
  const [lowest, highest] = staircase.bounds;
  if (mu + least <= lowest || mu - least >= highest) return true;
  counter.count([mu - least, mu + least]);
  const below = counter.below(mu - least);
  if (counter.below(mu + least) !== below) return false;

  for (;;) {
    const { inner, outer } = staircase.plateau(below)!;
    const shifts = [0, 1].flatMap((side) => {
      const [near, far] = [inner[side] - mu, outer[side] - mu];
      const isOpen = Number.isFinite(far) && far / near > 2;
      return isOpen ? [mu + near * Math.sqrt(far / near)] : [];
    });
    if (!counter.count(shifts)) return true;
  }
}
