import type { Complex } from "@fermikit/kernels";
import { distanceToLevels, type FitTarget, middle } from "./target.ts";

/** The scales of a fit, which decide how many poles it needs and roughly where. */
export interface Scales {
  readonly center: number;
  readonly kT: number;
  /** Half the width of the window, in kT; 0 where f is far from all levels. */
  readonly spread: number;
  /** The distance from the center to the nearest level. */
  readonly clearance: number;
  /** The harmonic mean of the distances to the two ends of the spectrum. */
  readonly reach: number;
  /** Half the difference of their reciprocals. Poles curve to the nearer end at this rate. */
  readonly bend: number;
}

/** The scales of a target. */
export function scalesOf({ intervals, window, kT }: FitTarget): Scales {
  const center = middle(window);
  const clearance = distanceToLevels({ re: center, im: 0 }, intervals);
  const least = 3 * (clearance + Math.PI * kT);
  const [left, right] = [center - intervals[0][0], intervals[intervals.length - 1][1] - center]
    .map((distance) => 1 / Math.max(distance, least));
  const spread = clearance < 3 * kT ? (window[1] - window[0]) / (2 * kT) : 0;
  return { center, kT, spread, clearance, reach: 2 / (left + right), bend: (left - right) / 2 };
}

/**
 * By how much one more pole lowers ln(error). Zolotarev's rate π² / ln(4 / k) holds for a gap of
 * relative width k; the terms in kT are fitted to the Fermi function.
 */
export function convergenceRate({ kT, spread, clearance, reach }: Scales): number {
  const width = Math.log(4 * reach / (clearance + 0.8 * kT));
  return Math.PI ** 2 / (width + 2.1 * Math.sqrt(spread));
}

/** The least height of a far pole, relative to the spectrum. */
const LEAST_RATIO = 40;

/**
 * A pole far above the spectrum. It supplies the constant term, which would otherwise need S⁻¹.
 * There is none where the spectrum reaches so far up that the fit may as well vanish at infinity,
 * or where its huge weight would amplify the rounding of an ill-conditioned overlap too much.
 */
export function anchorPoles(
  { intervals, condition = 1 }: FitTarget,
  scales: Scales,
  tolerance: number,
): Complex[] {
  const { center, reach } = scales;
  const [left, right] = [center - intervals[0][0], intervals[intervals.length - 1][1] - center];
  if (right > 6 * Math.max(left, reach / 2)) return [];
  // Its two functions are 1 and x up to (x / height)², but rounding in the second grows with height.
  const highest = 1e-3 * tolerance / (Number.EPSILON * condition);
  if (condition > 1 && highest < LEAST_RATIO) return [];
  const ratio = Math.max(LEAST_RATIO, Math.min(4 * tolerance ** -0.5, highest));
  // Unless the spectrum is as long above as below, no other pole comes far enough out to help.
  const count = left > 4 * right
    ? Math.ceil(Math.log(tolerance / 4) / Math.log(ratio ** -2) - 0.15)
    : 1;
  const height = ratio * Math.max(left, right, reach);
  return Array.from({ length: count }, (_, k) => ({ re: center, im: height / 3 ** k }));
}

/**
 * Poles to start from: a ladder that begins at the Matsubara frequencies or in the gap and goes on
 * geometrically, as Zolotarev's does. Clusters on its first two rungs cover the window.
 */
export function startingPoles(scales: Scales, count: number): Complex[] {
  const { center, kT, spread, clearance, reach, bend } = scales;
  const hasClusters = clearance < 3 * kT;
  const share = 0.05 + 0.2 * Math.sqrt(Math.min(spread, 2));
  const extra = hasClusters ? [share * count, share * (count - 12) / 1.5] : [0, 0];
  const [first, second] = extra.map((n) => Math.max(0, Math.floor(n + 0.3)));
  const rungs = count - first - second;

  let [step, unit] = [0.5, 0];
  for (let k = 0; k < 9; k++) {
    unit = clearance + 4.4 * kT / step;
    step = Math.max(Math.asinh(2 * reach / unit), 1) / (rungs + 0.5);
  }
  const top = Math.max(2 * reach, unit * Math.sinh(1));
  const ladder = Array.from({ length: rungs }, (_, j) => {
    const rung = unit * Math.sinh((j + 0.5) * step);
    const height = rung / (1 - (rung / top) ** 2);
    const shrink = 1 / (1 + (bend * height) ** 2);
    return { re: center - bend * height ** 2 * shrink, im: height * shrink };
  });
  if (!hasClusters) return ladder;

  const cluster = (size: number, height: number, width: number) =>
    Array.from({ length: size }, (_, k) => ({
      re: center + width * kT * Math.cos(Math.PI * (k + 0.5) / size),
      im: height * kT,
    }));
  return [
    ...cluster(first + 1, Math.PI, 1.3 * spread + 0.1),
    ...cluster(second, 2.6 * Math.PI, spread + 2),
    ...ladder.slice(1),
  ];
}
