import { distanceToLevels, type FitTarget, type Interval, middle } from "../poles/target.ts";
import { noGapError } from "../search/narrow.ts";
import type { Session } from "./session.ts";

/** The fit for a window, on the part of the axis where the counts leave room for levels. */
export function targetFor({ counter, extremes }: Session, window: Interval, kT: number): FitTarget {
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
  const energyScale = Math.max(Math.min(1, span), depth, Math.abs(center) / 4, kT);
  return { intervals, window, kT, energyScale };
}
