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
  /** The same where the levels are spread evenly, so that the estimate is far better than that. */
  readonly smoothWidth?: number;
  /** A μ in a gap is final if N(μ) is proven to be off by less than this. */
  readonly negligible: number;
  /** At kT = 0, a gap narrower than this counts as none. */
  readonly resolution: number;
  /** A hint: the gap is at least this wide. */
  readonly gap?: number;
  /** After this many counts in all, a rough result is returned. */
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
  /** Whether the counts ran out first, so that the poles have to confirm the result. */
  readonly isRough: boolean;
}

/** A cell this many kT wide is searched as if the temperature were 0. */
const WIDE = 8;

/** A straight line across a cell misses the crossing by about this share of its width. */
const INTERPOLATION_ERROR = 0.12;

/** The gap is known well enough when its outer bounds are this many times as far apart. */
const GAP_RATIO = 1.5;

/** Past this ratio no point is sure to lie in the middle half of the gap. */
const ROUGH_GAP_RATIO = 2.9;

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

/** Whether at least three cells lie near μ, and all have about the same density of levels. */
function isSmooth({ steps }: Staircase, mu: number, kT: number): boolean {
  const densities = steps.slice(1).flatMap(({ shift, below }, k) => {
    const isNear = shift > mu - 3 * kT && steps[k].shift < mu + 3 * kT;
    return isNear ? [(below - steps[k].below) / (shift - steps[k].shift)] : [];
  });
  return densities.length >= 3 && Math.max(...densities) < 1.2 * Math.min(...densities);
}

/** What the counts so far say, and whether that is enough. */
function assess(staircase: Staircase, options: NarrowOptions): Narrowed {
  const { electrons, kT, negligible, budget } = options;
  const bracket = staircase.bracket(options);
  const plateau = staircase.plateau(electrons);
  let estimate = staircase.estimatePotential(options, bracket);
  let { width } = options;
  if (isSmooth(staircase, estimate, kT)) width = options.smoothWidth ?? width;

  if (plateau && length(plateau.inner) > WIDE / 2 * kT) {
    const ratio = budget === undefined ? GAP_RATIO : ROUGH_GAP_RATIO;
    const isKnown = length(plateau.outer) <= ratio * length(plateau.inner);
    const mu = isKnown ? middleOfGap(plateau) : middle(plateau.inner);
    if (excitations(staircase, mu, kT) <= negligible) {
      return { estimate: mu, bracket, isFinal: true, isRough: !isKnown };
    }
    // Far from all levels f hardly depends on μ, so there a wider bracket costs no poles.
    estimate = isKnown ? middle(bracket) : Math.min(Math.max(mu, bracket[0]), bracket[1]);
    width += distanceToLevels({ re: estimate, im: 0 }, staircase.support(estimate)) / 5;
  }
  return { estimate, bracket, isFinal: false, isRough: !(kT > 0 && length(bracket) <= width) };
}

/** Counts until μ is bracketed closely or found in a gap. The spectrum must be enclosed. */
export function narrowPotential(counter: Counter, options: NarrowOptions): Narrowed {
  const { electrons, kT, resolution, budget = Infinity, maxRounds = Infinity } = options;
  const { staircase } = counter;
  const isWarm = budget < Infinity;
  let [lastWidth, gap] = [Infinity, options.gap ?? 0];

  for (let round = 0;; round++) {
    const known = assess(staircase, options);
    const count = Math.min(counter.source.slots, budget - counter.taken.length);
    if (!known.isRough || count <= 0 || round >= maxRounds) return known;

    const plateau = staircase.plateau(electrons);
    const crossing = staircase.around(electrons);
    const cell: Interval = [crossing[0].shift, crossing[1].shift];
    const isWide = length(cell) > WIDE * kT;
    if (kT === 0 && length(cell) < resolution) throw noGapError(middle(cell), resolution);

    let shifts: number[];
    if (plateau && (gap > 0 || isWarm && round === 0)) {
      const mu = middle(plateau.inner);
      const reach = isWarm ? Math.max(1.4 * length(plateau.inner), 4 * kT) : 0.45 * gap;
      shifts = [mu - reach, mu + reach].slice(0, budget - counter.taken.length);
      gap = 0;
    } else if (plateau && isWide && length(cell) > GAP_RATIO * length(plateau.inner)) {
      shifts = sections([[cell[0], plateau.inner[0]], [plateau.inner[1], cell[1]]], count);
    } else if (!plateau && isWide) {
      // Interpolation pays on a smooth staircase; where it has just failed, divide evenly.
      const nearerEnd = Math.min(known.estimate - cell[0], cell[1] - known.estimate);
      const spread = Math.max(
        isWarm ? nearerEnd / 2 : INTERPOLATION_ERROR * length(cell),
        1.5 * kT,
      );
      shifts = length(cell) > lastWidth / 2 && !isWarm
        ? sections([cell], count)
        : aroundCrossing(crossing, { electrons, spread, count });
      lastWidth = length(cell);
    } else {
      shifts = mostTelling(staircase.cells(kT), { chemicalPotential: known.estimate, kT }, count);
    }
    if (counter.count(shifts) || counter.count(sections([cell, known.bracket], 2))) continue;
    if (kT === 0) throw noGapError(middle(cell), resolution);
    return { ...known, isRough: false };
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
