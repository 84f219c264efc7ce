import type { Occupancy } from "../checks/request.ts";
import { type Interval, middle } from "../poles/target.ts";
import { encloseSpectrum } from "../search/enclose.ts";
import { exploreGap, type Narrowed, narrowPotential, noGapError } from "../search/narrow.ts";
import { type Filling, SATURATION } from "../statistics/chemical_potential.ts";
import type { Bracket, PexsiOptions } from "../types.ts";
import { guessBounds, type Session, widthOf } from "./session.ts";

/** What one solve leaves for the next. */
export interface Experience {
  readonly chemicalPotential: number;
  readonly meanLevel: number;
  /** How far μ was from where it was expected, if it was. */
  readonly surprise?: number;
  /** How far outside the estimated extremes the bounds of the spectrum had to lie. */
  readonly margins: Interval;
  /** Two shifts, relative to μ, that lay well inside a gap. */
  readonly gapShifts?: readonly number[];
}

/** The terms of a search. */
export interface Search extends Occupancy, Pick<PexsiOptions, "guess" | "bracket" | "gap"> {
  readonly tolerance: number;
  /** The width of the bracket, if not the one that makes a solve cheapest. */
  readonly width?: number;
  readonly maxRounds?: number;
  readonly last?: Experience;
}

/** Where the counts have placed μ. */
export interface Located extends Narrowed {
  /** Where it was expected before any count. */
  readonly expected?: number;
}

/** Narrowing further costs more counts than the poles it saves. In kT. */
const BRACKET_WIDTH = 1.1;
const SMOOTH_BRACKET_WIDTH = 2.5;

/** A solve that has a guess stops counting after this many, if they bear the guess out. */
const WARM_COUNTS = 4;

/** About as many counts as a solve without one takes. */
export const COLD_COUNTS = 16;

/** Counts bear a guess out if they place μ within this many kT of it, beyond the last solve's surprise. */
const TRUSTED_DISTANCE = 8;

/** Below this, rounding in H − zS swamps a gap. */
function resolutionOf(session: Session, tolerance: number): number {
  const scale = Math.max(widthOf(session), ...session.extremes.map(Math.abs));
  return Math.max(1e-9, 8 * Number.EPSILON / tolerance) * scale;
}

/** Shifts that bracket μ at once if the hints and the last solve are anything to go by. */
function hintedShifts({ kT, bracket, gap, last }: Search, expected?: number): number[] {
  const shifts = [...bracket ?? []];
  if (expected === undefined) return shifts;
  let offsets = last?.gapShifts;
  if (!offsets) {
    const reach = gap ? 0.45 * gap : Math.max(1.5 * kT, last?.surprise ?? 0);
    offsets = [-reach, reach];
  }
  return [...shifts, ...offsets.map((offset) => expected + offset)];
}

function exactly(mu: number): Located {
  return { estimate: mu, bracket: [mu, mu], isFinal: true, isRough: false };
}

/** Narrows μ down once the spectrum is enclosed, with no limit on the counts unless one is given. */
export function narrow(session: Session, search: Search, budget?: number): Narrowed {
  const { capacity, spinDegeneracy } = session.system;
  const { electrons, kT, tolerance, gap, maxRounds, width = BRACKET_WIDTH * kT } = search;
  return narrowPotential(session.counter, {
    electrons: electrons!,
    kT,
    width,
    smoothWidth: search.width ?? SMOOTH_BRACKET_WIDTH * kT,
    negligible: 0.02 * tolerance * capacity / spinDegeneracy,
    resolution: resolutionOf(session, tolerance),
    gap,
    maxRounds,
    budget,
  });
}

/** The result of a few counts around the expected μ, if it is good enough to start the poles. */
function tryExpected(session: Session, search: Search, expected: number): Narrowed | undefined {
  const { kT, last } = search;
  const found = narrow(session, search, WARM_COUNTS);
  if (!found.isRough || found.isFinal) return found;
  const [lower, upper] = found.bracket;
  const distance = Math.abs(expected - found.estimate);
  const isPossible = lower < expected && expected < upper;
  // Late in a loop the last μ is a better guide than a few counts.
  if (isPossible && (last?.surprise ?? Infinity) < kT) return { ...found, estimate: expected };
  // A guess alone, in what may be a wide gap, says nothing of where its middle is.
  const isBlind = !last && session.counter.staircase.plateau(search.electrons!) !== undefined;
  const trusted = TRUSTED_DISTANCE * kT + 2 * (last?.surprise ?? 0);
  if (kT === 0 || isBlind || distance > trusted) return undefined;
  const isBorneOut = isPossible && distance < Math.min((upper - lower) / 4, 2 * kT);
  return isBorneOut ? { ...found, estimate: expected } : found;
}

/** Encloses the spectrum and narrows μ down, by inertia counts. */
export function locatePotential(session: Session, search: Search): Located {
  const { counter, source, system: { capacity } } = session;
  const { staircase } = counter;
  const { electrons, chemicalPotential, kT, tolerance, last } = search;
  const bounds = guessBounds(session, kT, last?.margins);
  const resolution = resolutionOf(session, tolerance);

  if (electrons === undefined) {
    const mu = chemicalPotential!;
    encloseSpectrum(counter, bounds, { room: 0 });
    const least = Math.max(4 * kT, resolution / 2);
    if (!exploreGap(counter, mu, least) && kT === 0) throw noGapError(mu, resolution);
    return exactly(mu);
  }
  if (electrons === 0 || electrons >= capacity - staircase.slack) {
    encloseSpectrum(counter, bounds, { room: electrons });
    const beyond = SATURATION * kT || widthOf(session);
    return exactly(electrons === 0 ? staircase.bounds[0] - beyond : staircase.bounds[1] + beyond);
  }

  const expected = search.guess ??
    (last && last.chemicalPotential + session.meanLevel - last.meanLevel);
  const [lower, upper] = bounds.range;
  const hints = hintedShifts(search, expected).filter((shift) => lower < shift && shift < upper);
  // With a group to spare in the first round, the search starts there.
  const opening = source.slots > 1
    ? [lower + (upper - lower) * (0.24 + electrons / capacity / 2)]
    : [];
  const alongside = hints.length > 0 || bounds.isProven.includes(true) ? hints : opening;
  source.expected = hints.length > 0 ? WARM_COUNTS : COLD_COUNTS;
  encloseSpectrum(counter, bounds, { alongside, room: electrons });

  const found = expected !== undefined && hints.length > 0
    ? tryExpected(session, search, expected)
    : undefined;
  return { ...found ?? narrow(session, search), expected };
}

/** What to remember of a solve that arrived at μ. */
export function experienceOf(
  { extremes, meanLevel, counter }: Session,
  { mu, kT, expected, last }: { mu: number; kT: number; expected?: number; last?: Experience },
): Experience {
  const [below, above] = counter.staircase.bounds.map((bound, side) =>
    Number.isFinite(bound) ? Math.abs(bound - extremes[side]) : 0
  );
  const [occupied, empty] = counter.staircase.support(mu);
  let gapShifts: readonly number[] | undefined;
  if (empty && Math.min(empty[0] - mu, mu - occupied[1]) > 3 * kT) {
    // A gap that was searched for gets leeway; one that was only confirmed has it already.
    const wasConfirmed = last?.gapShifts && counter.taken.length <= WARM_COUNTS + 2;
    const center = middle([occupied[1], empty[0]]);
    const reach = (wasConfirmed ? 1 : 0.8) * (empty[0] - center);
    gapShifts = [center - reach - mu, center + reach - mu];
  }
  const surprise = expected === undefined ? undefined : Math.abs(mu - expected);
  return { chemicalPotential: mu, meanLevel, surprise, margins: [below, above], gapShifts };
}

/** The bracket as it is reported, with the edges that the counts suggest. */
export function reportBracket(session: Session, bracket: Interval, filling: Filling): Bracket {
  const { staircase } = session.counter;
  const { electrons, kT } = filling;
  const shifts = Float64Array.from(staircase.steps, ({ shift }) => shift);
  const range: Interval = [
    Math.min(shifts[0] - SATURATION * kT, bracket[0]),
    Math.max(shifts[shifts.length - 1] + SATURATION * kT, bracket[1]),
  ];
  const edge = (change: number) =>
    staircase.estimatePotential({ electrons: electrons + change, kT }, range);
  return {
    lower: bracket[0],
    upper: bracket[1],
    lowerEdge: edge(-0.1),
    upperEdge: edge(0.1),
    shifts,
    electrons: shifts.map((shift) => staircase.estimateElectrons({ chemicalPotential: shift, kT })),
  };
}
