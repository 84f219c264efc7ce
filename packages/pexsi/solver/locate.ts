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
  /** How far μ was from where it was expected. */
  readonly surprise: number;
  /** How far outside the estimated extremes the bounds of the spectrum had to lie. */
  readonly margins: Interval;
  /** Shifts, relative to μ, that showed it to be in a gap. */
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

/** A solve that has a guess stops counting after this many, if they bear the guess out. */
const WARM_COUNTS = 4;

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
  return { estimate: mu, bracket: [mu, mu], isFinal: true };
}

/** Encloses the spectrum and narrows μ down, by inertia counts. */
export function locatePotential(session: Session, search: Search): Located {
  const { counter, source, system: { capacity, spinDegeneracy } } = session;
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
  encloseSpectrum(counter, bounds, { alongside, room: electrons });

  const negligible = 0.02 * tolerance * capacity / spinDegeneracy;
  const isWarm = expected !== undefined && hints.length > 0 && search.width === undefined;
  const narrowed = narrowPotential(counter, {
    electrons,
    kT,
    width: search.width ?? BRACKET_WIDTH * kT,
    negligible,
    resolution,
    gap: search.gap,
    maxRounds: search.maxRounds,
    budget: isWarm ? Math.max(WARM_COUNTS, counter.taken.length) : undefined,
  });
  const { bracket, estimate, isFinal } = narrowed;
  const isBorneOut = expected !== undefined && !isFinal &&
    bracket[0] < expected && expected < bracket[1] &&
    Math.abs(expected - estimate) < (bracket[1] - bracket[0]) / 4 &&
    (last?.surprise ?? 0) < 2 * kT;
  return { ...narrowed, estimate: isBorneOut ? expected : estimate, expected };
}

/** What to remember of a solve that arrived at μ. */
export function experienceOf(
  session: Session,
  located: Located,
  { mu, last }: { mu: number; last?: Experience },
): Experience {
  const { extremes, meanLevel, counter: { staircase } } = session;
  const margins = staircase.bounds.map((bound, side) =>
    Number.isFinite(bound) ? Math.abs(bound - extremes[side]) : 0
  );
  const below = staircase.steps.findLast(({ shift }) => shift <= mu)?.below;
  const plateau = below !== undefined && staircase.support(mu).length > 1
    ? staircase.plateau(below)
    : undefined;
  let gapShifts: readonly number[] | undefined;
  if (plateau && located.isFinal && plateau.outer.every(Number.isFinite)) {
    // Leeway on both sides of each edge. Shifts that have just served again are left as they are.
    const wasConfirmed = last?.gapShifts && session.counter.taken.length <= WARM_COUNTS + 2;
    const offsets = (ends: Interval, factor: number) =>
      ends.map((end) => middle(ends) - mu + factor * (end - middle(ends)));
    gapShifts = wasConfirmed
      ? [...offsets(plateau.inner, 1), ...offsets(plateau.outer, 1)]
      : [...offsets(plateau.inner, 0.75), ...offsets(plateau.outer, 1.35)];
  }
  return {
    chemicalPotential: mu,
    meanLevel,
    surprise: located.expected === undefined ? 0 : Math.abs(mu - located.expected),
    margins: [margins[0], margins[1]],
    gapShifts,
  };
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
