import type { Complex } from "@fermikit/kernels";
import { MILD_CONDITION } from "../checks/overlap_verdict.ts";
import { ConvergenceError } from "../convergence_error.ts";
import { choosePoles, type PoleRequest } from "../poles/choose_poles.ts";
import { distanceToLevels, type FitTarget, type Interval, middle } from "../poles/target.ts";
import { noGapError } from "../search/narrow.ts";
import type { Session } from "./session.ts";

/** Weights cannot be much smaller than the functions, so a fit is charged at most this share. */
const MOST_ROUNDING = 0.03;

/** A range that reaches this many times as far above μ as below is fitted without far poles. */
const LOPSIDED = 7;

/** The fit for a window, on the part of the axis where the counts leave room for levels. */
export function targetFor(
  { counter, extremes, meanLevel }: Session,
  window: Interval,
  { kT, tolerance }: { kT: number; tolerance: number },
): FitTarget {
  const { blur, staircase } = counter;
  const center = middle(window);
  let intervals = staircase.support(center).map(([a, b]): Interval => [a - blur, b + blur]);
  const [lowest, highest] = [intervals[0][0], intervals[intervals.length - 1][1]];
  const clearance = distanceToLevels({ re: center, im: 0 }, intervals);
  if (kT === 0 && clearance === 0) throw noGapError(center, 2 * blur);
  if (clearance < 3 * kT) intervals = [[lowest, highest]];
  // One unit of energy is at most a hartree. The cap keeps the fit right in far larger units.
  const span = Math.max(Math.abs(lowest), Math.abs(staircase.steps.at(-1)!.shift), kT);
  const depth = Math.min(Math.abs(lowest), Math.abs(extremes[0]));
  // The energies are promised relative to their sum, which a few core levels among many leave small.
  // The errors of the levels largely cancel, and rounding allows no fit to the last digits.
  const share = Math.max(0.01, 1e-10 / tolerance);
  const typical = Math.min(depth, Math.max(10, 2 * Math.abs(meanLevel), share * depth));
  const energyScale = Math.max(Math.min(1, span), typical, Math.abs(center) / 4, kT);
  return { intervals, window, kT, energyScale };
}

/** The same target on a range that reaches so far up that the fit may vanish at infinity. */
function extended(target: FitTarget): FitTarget {
  const { intervals, window, kT } = target, center = middle(window);
  const [from, to] = intervals[intervals.length - 1];
  const clearance = distanceToLevels({ re: center, im: 0 }, intervals);
  const depth = Math.max(center - intervals[0][0], 3 * (clearance + Math.PI * kT));
  const top = Math.max(to, center + LOPSIDED * depth);
  return {
    ...target,
    intervals: to < center && clearance >= 3 * kT
      ? [...intervals, [center + clearance, top]]
      : [...intervals.slice(0, -1), [from, top]],
  };
}

/**
 * Poles whose weights leave room for the rounding that the overlap's condition adds to each inverse.
 * If there are none, it gives those that a perfect overlap would get, and a warning.
 */
export function fitPoles(
  plain: FitTarget,
  request: PoleRequest,
  { condition, tolerance }: { condition: number; tolerance: number },
): { target: FitTarget; poles: readonly Complex[]; warning?: string } {
  const fit = (target: FitTarget) => ({ target, poles: choosePoles(target, request).poles });
  if (condition <= MILD_CONDITION) return fit(plain);
  const charged = {
    ...plain,
    condition: Math.min(condition, MOST_ROUNDING * tolerance / Number.EPSILON),
  };
  // Nearly full bands call for far poles, which the longer range makes needless.
  for (const target of [charged, extended(charged)]) {
    try {
      return fit(target);
    } catch (error) {
      if (!(error instanceof ConvergenceError)) throw error;
    }
  }
  return {
    ...fit(plain),
    warning: "The poles amplify the rounding of the overlap, which may pass the tolerance",
  };
}
