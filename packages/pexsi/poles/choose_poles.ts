import type { Complex, Kernels } from "@fermikit/kernels";
import { ConvergenceError } from "../convergence_error.ts";
import { roundingAt } from "./_basis.ts";
import { anchorPoles, convergenceRate, scalesOf, startingPoles } from "./_first_guess.ts";
import { type PoleFit, relocatePoles } from "./_vector_fitting.ts";
import { Expansion } from "./expansion.ts";
import { type FitTarget, middle, promisedFunctions, windowNodes } from "./target.ts";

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

function fitWith(target: FitTarget, request: PoleRequest, count: number): PoleChoice {
  const { kernels, tolerance, existing = [] } = request;
  const center = middle(target.window);
  let scales = scalesOf(target);
  if (existing.length > 0) {
    // The existing poles still serve at scales beyond the distance that μ has moved.
    const moved = Math.min(...existing.map(({ re, im }) => Math.hypot(re - center, im)));
    scales = { ...scales, reach: Math.min(scales.reach, 4 * moved), bend: 0 };
  }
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

/** Few poles that fit the promised functions to the tolerance for every μ of the window. */
export function choosePoles(target: FitTarget, request: PoleRequest): PoleChoice {
  const { kernels, tolerance, existing = [], multiple = 1 } = request;
  if (request.count !== undefined && existing.length === 0) {
    const choice = fitWith(target, request, request.count);
    if (choice.error <= tolerance) return choice;
    throw unreachable(tolerance, choice.error, `allow more than ${request.count} poles`);
  }

  const scales = scalesOf(target);
  const remedy = "raise the tolerance or the temperature";
  const floor = roundingAt(target, { re: scales.center, im: Math.PI * target.kT }) / 2;
  const isStep = target.intervals.length > 1 || scales.clearance < 3 * target.kT;
  if (isStep && floor > tolerance) throw unreachable(tolerance, floor, remedy);

  const rate = convergenceRate(scales);
  const roundUp = (count: number) => multiple * Math.max(1, Math.ceil(count / multiple));
  let count = roundUp(isStep ? (scales.spread > 0 ? 0 : 0.5) - Math.log(tolerance) / rate : 1);
  let least = Infinity;
  if (existing.length > 0) {
    least = new Expansion(kernels, target, existing).error(windowNodes(target, 13));
    if (least <= tolerance) return { poles: [], error: least };
    count = roundUp(Math.log(least / tolerance) / 3);
  }
  for (let failures = 0; failures < 4 && count <= MAX_POLES;) {
    const choice = fitWith(target, { ...request, count: undefined }, count);
    if (choice.error <= tolerance) return choice;
    if (!(choice.error < 0.8 * least)) failures++;
    least = Math.min(least, choice.error);
    const missing = Math.log(Math.min(least, 1) / tolerance) / Math.max(rate, existing.length && 2);
    count += roundUp(Math.min(0.7 * missing, 8));
  }
  throw unreachable(tolerance, least, remedy);
}
