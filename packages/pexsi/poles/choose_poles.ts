import type { Complex, Kernels } from "@fermikit/kernels";
import { ConvergenceError } from "../convergence_error.ts";
import { roundingAt } from "./_basis.ts";
import {
  anchorPoles,
  convergenceRate,
  type Scales,
  scalesOf,
  startingPoles,
} from "./_first_guess.ts";
import { type PoleFit, relocatePoles } from "./_vector_fitting.ts";
import { Expansion } from "./expansion.ts";
import { type FitTarget, promisedFunctions, windowNodes } from "./target.ts";

/** The most poles of one fit. Double precision is exhausted long before. */
export const MAX_POLES = 120;

const MAX_STEPS = 12;

/** What is asked of a set of poles. */
export interface PoleRequest {
  readonly kernels: Kernels;
  /** The largest error allowed. */
  readonly tolerance: number;
  /** Poles that are there already and cost nothing. */
  readonly existing?: readonly Complex[];
  /** Poles come in multiples of this at no extra cost. */
  readonly multiple?: number;
  /** Exactly this many poles, in place of the fewest. */
  readonly count?: number;
}

/** New poles, and the error that they leave over the window together with the existing ones. */
export interface PoleChoice {
  readonly poles: readonly Complex[];
  readonly error: number;
}

/** A request, with the scales over which new poles are laid out. */
interface Attempt extends PoleRequest {
  readonly scales: Scales;
}

/** Improves the poles until they keep the tolerance or clearly will not. */
function optimize(fit: PoleFit, start: readonly Complex[], tolerance: number): PoleChoice {
  const { kernels, target, fixed } = fit;
  const nodes = windowNodes(target, tolerance < 1e-7 ? 13 : 9);
  const judge = (poles: readonly Complex[]) => ({
    poles,
    error: new Expansion(kernels, target, [...poles, ...fixed]).error(nodes),
  });

  let best: PoleChoice = { poles: start, error: Infinity };
  let [free, held]: (readonly Complex[])[] = [start, []];
  let [damping, stalls] = [0.01, 0];
  for (let step = 0; step < MAX_STEPS && free.length > 0; step++) {
    const isNewton = stalls >= 2;
    const control = { damping: isNewton ? 10 * damping : damping, isNewton };
    const moved = relocatePoles({ ...fit, fixed: [...fixed, ...held] }, free, control);
    if (!moved) {
      damping *= 10;
      continue;
    }
    if (moved.merged.length > 0 && moved.poles.length > 0) {
      [free, held] = [moved.poles, [...held, ...moved.merged]];
      continue;
    }
    [free, held] = [[...moved.poles, ...moved.merged, ...held], []];
    const trial = judge(free);
    if (trial.error > 0.7 * best.error) stalls++;
    if (trial.error < best.error) best = trial;
    if (best.error <= tolerance || stalls >= (best.error < 2 * tolerance ? 4 : 2)) break;
  }
  return best.error < Infinity ? best : judge([...free, ...held]);
}

function fitWith(target: FitTarget, request: Attempt, count: number): PoleChoice {
  const { kernels, tolerance, scales, existing = [] } = request;
  const { center } = scales;
  const anchors = existing.length > 0
    ? []
    : anchorPoles(target, scales, tolerance).slice(0, count - 1);
  const functions = [
    ...windowNodes(target, tolerance < 1e-7 ? 7 : 5).map((mu) => promisedFunctions(target, mu)[0]),
    // A window of some width brings the derivatives with it.
    ...promisedFunctions(target, center).slice(1, scales.spread > 0.1 || target.kT === 0 ? 3 : 5),
  ];
  const { poles, error } = optimize(
    { kernels, target, functions, fixed: [...anchors, ...existing] },
    startingPoles(scales, count - anchors.length),
    request.count === undefined ? tolerance : 0,
  );
  return { poles: [...poles, ...anchors], error };
}

function unreachable(tolerance: number, reached: number, remedy: string): ConvergenceError {
  return new ConvergenceError(
    `Cannot fit the Fermi function to ${tolerance.toExponential(1)}: ` +
      `the least error reached is ${reached.toExponential(1)}, ${remedy}`,
  );
}

/** Fits ever more poles until they keep the tolerance or stop helping, and gives the best. */
function grow(target: FitTarget, request: Attempt, guess: number): PoleChoice {
  const { tolerance, scales, existing = [], multiple = 1 } = request;
  const rate = Math.max(convergenceRate(scales), existing.length > 0 ? 2 : 0);
  const roundUp = (count: number) => multiple * Math.max(1, Math.ceil(count / multiple));
  let best: PoleChoice = { poles: [], error: Infinity };
  for (let count = roundUp(guess), failures = 0; failures < 3 && count <= MAX_POLES;) {
    const choice = fitWith(target, request, count);
    failures = choice.error < 0.8 * best.error ? 0 : failures + 1;
    if (choice.error < best.error) best = choice;
    if (best.error <= tolerance) break;
    count += roundUp(Math.min(0.7 * Math.log(best.error / tolerance) / rate, 8));
  }
  return best;
}

/** Few poles that fit the promised functions to the tolerance for every μ of the window. */
export function choosePoles(target: FitTarget, { count, ...request }: PoleRequest): PoleChoice {
  const { kernels, tolerance, existing = [] } = request;
  const scales = scalesOf(target);
  if (count !== undefined && existing.length === 0) {
    const choice = fitWith(target, { ...request, count, scales }, count);
    if (choice.error <= tolerance) return choice;
    throw unreachable(tolerance, choice.error, `allow more than ${count} poles`);
  }

  const remedy = "raise the tolerance or the temperature";
  const floor = roundingAt(target, { re: scales.center, im: Math.PI * target.kT }) / 2;
  const isStep = target.intervals.length > 1 || scales.clearance < 3 * target.kT;
  if (isStep && floor > tolerance) throw unreachable(tolerance, floor, remedy);

  let best: PoleChoice;
  if (existing.length > 0) {
    const error = new Expansion(kernels, target, existing).error(windowNodes(target, 13));
    if (error <= tolerance) return { poles: [], error };
    // The existing poles still serve at scales beyond the distance that μ has moved.
    const moved = Math.min(...existing.map(({ re, im }) => Math.hypot(re - scales.center, im)));
    const near = { ...scales, reach: Math.min(scales.reach, 4 * moved), bend: 0 };
    best = grow(target, { ...request, scales: near }, Math.log(Math.min(error, 1) / tolerance) / 3);
  } else {
    const needed = (scales.spread > 0 ? 0 : 0.5) - Math.log(tolerance) / convergenceRate(scales);
    best = grow(target, { ...request, scales }, isStep ? needed : 1);
  }
  if (best.error <= tolerance) return best;

  // Where moving all poles at once has stalled, more poles beside the best ones still help.
  const more = grow(target, { ...request, scales, existing: [...existing, ...best.poles] }, 4);
  if (more.error <= tolerance) return { poles: [...best.poles, ...more.poles], error: more.error };
  throw unreachable(tolerance, Math.min(best.error, more.error), remedy);
}
