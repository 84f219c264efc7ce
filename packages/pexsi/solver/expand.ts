import { ConvergenceError } from "../convergence_error.ts";
import { distanceToLevels, type Interval } from "../poles/target.ts";
import type { Resolvents } from "../ranks/resolvents.ts";
import type { Narrowed } from "../search/narrow.ts";
import { risingRoot } from "../statistics/_root.ts";
import { dOccupationDMu, type LevelFunction, occupation } from "../statistics/fermi.ts";
import type { SearchStep } from "../types.ts";
import { isConfirmed } from "./confirm.ts";
import { fitPoles, targetFor } from "./fit_target.ts";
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

/** The fit aims this far below the tolerance, since it is checked at only a few μ of the window. */
const SAFETY = 0.95;

/** The errors of the levels largely cancel, so the fit need never be tightened by more. */
const LEAST_PENALTY = 0.03;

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

/** The error in N that is promised: tolerance · n. */
function allowanceOf({ system }: Session, tolerance: number): number {
  return tolerance * system.capacity / Math.max(system.spinDegeneracy, 1);
}

/**
 * An error in N enters the energies times the distance of the occupied levels from zero. They are
 * promised to 10 · tolerance · max(|E|, n), which covers that unless the levels are nearly empty.
 */
function offsetPenalty(
  { counter: { staircase }, extremes, system }: Session,
  mu: number,
  kT: number,
): number {
  const offset = Math.max(extremes[0], -Math.max(mu, extremes[0]));
  if (offset <= 5) return 1;
  const filling = staircase.estimateElectrons({ chemicalPotential: mu, kT }) / system.capacity;
  return Math.min(1, Math.max(5 / offset, 10 * filling || 0, LEAST_PENALTY));
}

/** What a sweep has shown. */
interface Verdict {
  readonly step: SearchStep;
  /** Of the fit, at the μ of the step. */
  readonly error: number;
  readonly outcome: "settled" | "unconfirmed" | "more poles";
  /** Bounds on μ, which the sweep may have tightened. */
  readonly bracket: Interval;
}

/** Solves for μ with the poles there are, and decides whether the promise is kept. */
function judge(quadrature: Quadrature, options: ExpandOptions & Narrowed): Verdict {
  const { electrons = NaN, kT, tolerance, isFinal, isRough } = options;
  const { session, expansion } = quadrature;
  const { window } = expansion.target;
  const allowance = allowanceOf(session, tolerance);
  const excess = (mu: number) => quadrature.sum(occupation, mu) - electrons;
  const mu = isFinal ? options.estimate : findRoot(excess, window, options.bracket, kT);
  const error = expansion.error([mu]);
  const step = {
    stage: "poles",
    chemicalPotential: mu,
    electrons: quadrature.sum(occupation, mu),
    dElectronsDMu: Math.max(0, quadrature.sum(dOccupationDMu, mu)),
  } as const;

  let [lower, upper] = options.bracket;
  if (mu > window[1] && excess(window[1]) < -3 * allowance) lower = window[1];
  if (mu < window[0] && excess(window[0]) > 3 * allowance) upper = window[0];
  const misfit = isFinal ? 0 : Math.abs(step.electrons - electrons);
  const isKept = error <= tolerance && misfit <= allowance &&
    misfit + error * session.system.capacity <= 2.1 * allowance;
  let outcome: Verdict["outcome"] = isKept ? "settled" : "more poles";
  if (isRough && !isConfirmed(quadrature, { mu, error, electrons, tolerance })) {
    outcome = "unconfirmed";
  }
  // With a good fit, more poles cannot make up for rounding.
  if (outcome !== "unconfirmed" && error <= tolerance) checkRounding(quadrature, mu, tolerance);
  return { step, error, outcome, bracket: [lower, upper] };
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
  const { kT, tolerance, estimate, isFinal, isRough, matrices, history } = options;
  const { capacity, groups, kernels, channels } = session.system;
  const { blur, staircase } = session.counter, { condition, notes } = session.source;
  let bracket: Interval = [options.bracket[0] - blur, options.bracket[1] + blur];
  const around = (mu: number, reach: number): Interval =>
    isFinal ? [mu, mu] : [Math.max(mu - reach, bracket[0]), Math.min(mu + reach, bracket[1])];
  const clearance = distanceToLevels({ re: estimate, im: 0 }, staircase.support(estimate));
  const isClear = clearance > 3 * kT;
  let window = around(estimate, WINDOW * kT + (isClear ? clearance / 8 : 0));
  // Where μ cannot make up for the error of the fit in N, that has to be within tolerance / g.
  const strict = SAFETY * allowanceOf(session, tolerance) / capacity *
    (isFinal ? offsetPenalty(session, estimate, kT) : 1);
  let goal = isFinal || isClear ? strict : SAFETY * tolerance;
  const multiple = groups.count === 2 && channels.length % 2 === 1 ? 2 : 1;

  const sweeps = () => history.filter(({ stage }) => stage === "poles");
  while (sweeps().length < options.maxIterations) {
    const plain = targetFor(session, window, options);
    const existing = resolvents.poles;
    const request = { kernels, tolerance: goal, existing, multiple, count: options.poles };
    const { target, poles, warning } = groups.once(() =>
      fitPoles(plain, request, { condition, tolerance })
    );
    if (warning) notes.push(warning);
    const quadrature = new Quadrature(session, resolvents, target, [...existing, ...poles]);
    const weights = isFinal && !isRough && existing.length === 0
      ? groups.once(() => matrices.map((f) => quadrature.weights(f, estimate)))
      : undefined;
    resolvents.sweep(poles, { weights, keep: !weights && matrices.length > 0 });

    const verdict = groups.once(() => judge(quadrature, { ...options, bracket }));
    const { step: { chemicalPotential: mu }, error, outcome } = verdict;
    history.push(verdict.step);
    if (outcome === "settled") return { mu, quadrature };
    // Without a close bracket, a root in the noise of the fit can wander for long.
    if (outcome === "unconfirmed" || isRough && sweeps().length >= 2) return undefined;
    if (weights || !Number.isFinite(mu)) break;
    if (error <= tolerance) goal = Math.min(goal / 2, strict);
    bracket = verdict.bracket;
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
