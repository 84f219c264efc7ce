import { type Interval, middle } from "../poles/target.ts";
import { type Ensemble, occupation } from "../statistics/fermi.ts";
import type { Cell, Step } from "./staircase.ts";

/** `count` shifts that cut the intervals into the shortest pieces. */
export function sections(intervals: readonly Interval[], count: number): number[] {
  const cuts = intervals.map(() => 0);
  for (let k = 0; k < count; k++) {
    const pieces = intervals.map(([a, b], i) => (b - a) / (cuts[i] + 1));
    cuts[pieces.indexOf(Math.max(...pieces))]++;
  }
  return intervals.flatMap(([a, b], i) =>
    Array.from({ length: cuts[i] }, (_, k) => a + (b - a) * (k + 1) / (cuts[i] + 1))
  );
}

/** Shifts within `spread` of where a straight line between two steps reaches `electrons`. */
export function aroundCrossing(
  [from, to]: readonly [Step, Step],
  options: { electrons: number; spread: number; count: number },
): number[] {
  const { electrons, spread, count } = options;
  const width = to.shift - from.shift;
  const crossing = from.shift + width * (electrons - from.below) / (to.below - from.below);
  if (count === 1) {
    // Leaning to the middle makes it likely that the larger part is the one ruled out.
    const toMiddle = middle([from.shift, to.shift]) - crossing;
    return [crossing + Math.sign(toMiddle) * Math.min(Math.abs(toMiddle), spread / 2)];
  }
  const reach = spread * (count + 1) / Math.sqrt(count - 1);
  const [a, b] = [Math.max(from.shift, crossing - reach), Math.min(to.shift, crossing + reach)];
  return sections([[a, b]], count);
}

const TRIAL_CUTS = [1 / 2, 1 / 3, 1 / 5, 1 / 8, 1 / 16, 1 / 32, 1 / 100, 1e-3, 1e-4];

/**
 * The shifts that take most off the gap between the two bounds on N(μ). A cell adds
 * holds · (f(lower) − f(upper)) to it; its levels are expected to be spread evenly.
 */
export function mostTelling(cells: readonly Cell[], ensemble: Ensemble, count: number): number[] {
  const mu = ensemble.chemicalPotential;
  // 1 − f by reflection keeps the digits of cells far below μ.
  const drop = (a: number, b: number) =>
    b < mu
      ? occupation(2 * mu - b, ensemble) - occupation(2 * mu - a, ensemble)
      : occupation(a, ensemble) - occupation(b, ensemble);
  const pending = [...cells];
  const shifts = [];
  while (shifts.length < count) {
    let best = { gain: 0, index: -1, share: 0 };
    pending.forEach(({ lower, upper, holds }, index) => {
      for (const cut of TRIAL_CUTS) {
        const share = middle([lower, upper]) < mu ? 1 - cut : cut;
        const shift = lower + share * (upper - lower);
        const gain = holds * (share * drop(shift, upper) + (1 - share) * drop(lower, shift));
        if (gain > best.gain) best = { gain, index, share };
      }
    });
    if (best.index < 0) break;
    const { lower, upper, holds } = pending[best.index];
    const shift = lower + best.share * (upper - lower);
    pending[best.index] = { lower, upper: shift, holds: best.share * holds };
    pending.push({ lower: shift, upper, holds: (1 - best.share) * holds });
    shifts.push(shift);
  }
  return shifts;
}
