import { ConvergenceError } from "../convergence_error.ts";
import { choosePoles, type PoleChoice } from "../poles/choose_poles.ts";
import { distanceToLevels, type FitTarget, type Interval, middle } from "../poles/target.ts";
import { agreed } from "../ranks/pole_groups.ts";
import type { Resolvents } from "../ranks/resolvents.ts";
import { type Narrowed, noGapError } from "../search/narrow.ts";
import { risingRoot } from "../statistics/_root.ts";
import { dOccupationDMu, type LevelFunction, occupation } from "../statistics/fermi.ts";
import type { SearchStep } from "../types.ts";
import { isConfirmed } from "./confirm.ts";
import { Quadrature } from "./quadrature.ts";
import type { Session } from "./session.ts";

/** The terms of the sweep over the poles. */
export interface ExpandOptions {
  readonly electrons?: number;
  readonly kT: number;
  readonly tolerance: number;
  readonly poles?: number;
  readonly maxIterations: number;
  /** The functions whose matrices are wanted. */
  readonly matrices: readonly LevelFunction[];
  /** Gains a step for each sweep. */
  readonly history: SearchStep[];
}

/** The first window reaches this many kT to each side of the estimate. Missing it costs a pole. */
const WINDOW = 0.22;

/** The fit for a window, on the part of the axis where the counts leave room for levels. */
function targetFor({ counter, extremes }: Session, window: Interval, kT: number): FitTarget {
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

/** Fits on one rank, so that all agree on the poles whatever their kernels. */
function newPoles(
  { system: { groups, kernels, channels } }: Session,
  target: FitTarget,
  request: { tolerance: number; existing: PoleChoice["poles"]; count?: number },
): PoleChoice["poles"] {
  const { world } = groups;
  const multiple = groups.count === 2 && channels.length % 2 === 1 ? 2 : 1;
  const choose = () => choosePoles(target, { ...request, kernels, multiple }).poles;
  return world.broadcastValue(agreed(world, () => world.rank === 0 ? choose() : undefined), 0);
}

/** Refuses inverses that rounding has spoiled beyond the tolerance. */
function checkRounding(quadrature: Quadrature, mu: number, tolerance: number): void {
  const { expansion: { poles, target }, resolvents: { defects }, session } = quadrature;
  const error = quadrature.weights(occupation, mu).reduce((sum, { re, im }, j) => {
    return sum + Math.hypot(re, im) / distanceToLevels(poles[j], target.intervals) * defects[j];
  }, 0) / session.system.spinDegeneracy;
  if (error <= 3 * tolerance) return;
  throw new ConvergenceError(
    `Cannot reach tolerance ${tolerance}: rounding in the selected inversions amounts to ` +
      `${error.toExponential(1)}, raise the tolerance or the temperature`,
  );
}

/**
 * Inverts at poles that serve a window of μ, and solves N(μ) = electrons by refitting weights
 * alone. If the root is out of the poles' reach, a few are added to them. Gives nothing if the
 * counts were rough and the poles cannot make up for that.
 */
export function expand(
  session: Session,
  resolvents: Resolvents,
  options: ExpandOptions & Narrowed,
): { mu: number; quadrature: Quadrature } | undefined {
  const { electrons, kT, tolerance, estimate, isFinal, isRough, matrices, history } = options;
  const { capacity, spinDegeneracy, groups: { world } } = session.system;
  const { blur } = session.counter;
  // N is promised within tolerance · n, which takes a fit within tolerance / g unless μ makes up.
  const allowance = tolerance * capacity / Math.max(spinDegeneracy, 1);
  const strict = 0.95 * allowance / capacity;
  let bracket: Interval = [options.bracket[0] - blur, options.bracket[1] + blur];
  const around = (mu: number, reach: number): Interval => [
    Math.max(mu - reach, bracket[0]),
    Math.min(mu + reach, bracket[1]),
  ];
  const clearance = distanceToLevels(
    { re: estimate, im: 0 },
    session.counter.staircase.support(estimate),
  );
  let window: Interval = isFinal
    ? [estimate, estimate]
    : around(estimate, WINDOW * kT + clearance / 8);
  let goal = isFinal || clearance > 3 * kT ? strict : 0.95 * tolerance;

  const sweeps = () => history.filter(({ stage }) => stage === "poles");
  while (sweeps().length < options.maxIterations) {
    const target = targetFor(session, window, kT);
    const existing = resolvents.poles;
    const poles = newPoles(session, target, { tolerance: goal, existing, count: options.poles });
    const quadrature = new Quadrature(session, resolvents, target, [...existing, ...poles]);
    const isKnown = isFinal && !isRough && existing.length === 0;
    const weights = isKnown ? matrices.map((f) => quadrature.weights(f, estimate)) : undefined;
    resolvents.sweep(poles, { weights, keep: !isKnown && matrices.length > 0 });

    const excess = (mu: number) => quadrature.sum(occupation, mu) - electrons!;
    const judge = () => {
      const mu = isFinal ? estimate : findRoot(excess, window, bracket, kT);
      const error = quadrature.expansion.error([mu]);
      const isPlaced = !isRough ||
        isConfirmed(quadrature, { mu, error, electrons: electrons!, tolerance });
      return { mu, error, misfit: isFinal ? 0 : Math.abs(excess(mu)), isPlaced };
    };
    const { mu, error, misfit, isPlaced } = world.broadcastValue(
      world.rank === 0 ? judge() : undefined,
      0,
    );
    history.push({
      stage: "poles",
      chemicalPotential: mu,
      electrons: quadrature.sum(occupation, mu),
      dElectronsDMu: Math.max(0, quadrature.sum(dOccupationDMu, mu)),
    });
    if (!isPlaced) return undefined;
    const isFitted = error <= tolerance;
    if (isFitted && misfit <= allowance && misfit + error * capacity <= 2.1 * allowance) {
      checkRounding(quadrature, mu, tolerance);
      return { mu, quadrature };
    }
    if (isFinal || !Number.isFinite(mu + misfit)) break;
    if (isFitted) goal = Math.min(goal / 2, strict);
    if (mu > window[1] && excess(window[1]) < -2 * allowance) bracket = [window[1], bracket[1]];
    if (mu < window[0] && excess(window[0]) > 2 * allowance) bracket = [bracket[0], window[0]];
    window = around(mu, kT * Math.min(Math.max(20 * error, 0.02), WINDOW));
  }
  throw new ConvergenceError(
    `Cannot settle the chemical potential: after ${sweeps().length} sweep(s) it is near ` +
      `${sweeps().at(-1)!.chemicalPotential}, raise "maxIterations" or the tolerance`,
  );
}

/** The root nearest to the window, where N(μ) is known best, within the bracket. */
function findRoot(
  excess: (mu: number) => number,
  window: Interval,
  bracket: Interval,
  kT: number,
): number {
  let [lower, upper] = window;
  for (let step = kT / 4; lower > bracket[0] && excess(lower) > 0; step *= 2) {
    [lower, upper] = [Math.max(lower - step, bracket[0]), lower];
  }
  for (let step = kT / 4; upper < bracket[1] && excess(upper) < 0; step *= 2) {
    [lower, upper] = [upper, Math.min(upper + step, bracket[1])];
  }
  return risingRoot(excess, [lower, upper], 1e-14 * kT);
}
