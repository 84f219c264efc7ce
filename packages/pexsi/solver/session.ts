import type { RunControls } from "@fermikit/blacs-grid";
import type { Interval } from "../poles/target.ts";
import { type Condition, LevelCounter } from "../ranks/level_counter.ts";
import type { LoadedSystem, Workspace } from "../ranks/workspace.ts";
import { Counter } from "../search/counter.ts";
import type { SpectrumGuess } from "../search/enclose.ts";
import { survey } from "../spectrum/survey.ts";
import type { PexsiMatrix, System } from "../types.ts";

/** What every call of the solver starts from. */
export interface Session {
  readonly system: LoadedSystem;
  readonly source: LevelCounter;
  readonly counter: Counter;
  /** Estimates of the lowest and highest level of all channels, from inside. */
  readonly extremes: Interval;
  /** Proven bounds, or infinite ones. */
  readonly circles: Interval;
  /** An energy that follows a rigid shift of the levels. */
  readonly meanLevel: number;
}

/** What a solver remembers of overlaps: their condition numbers, by fingerprint. */
export type Conditions = Map<number, Condition>;

/** Loads and surveys a system. Its overlaps are checked with the first counts. */
export function openSession(
  workspace: Workspace,
  given: System<PexsiMatrix>,
  options: RunControls & { tolerance: number; conditions: Conditions; isFitted?: boolean },
): Session {
  const system = workspace.load(given, options);
  const surveys = survey(given.channels, workspace.world);
  const { tolerance, conditions, isFitted } = options;
  const source = new LevelCounter(system, { surveys, tolerance, conditions, isFitted });
  const hull = (key: "extremes" | "circles"): Interval => [
    surveys.reduce((least, one) => Math.min(least, one[key][0]), Infinity),
    surveys.reduce((most, one) => Math.max(most, one[key][1]), -Infinity),
  ];
  return {
    system,
    source,
    counter: new Counter(source),
    extremes: hull("extremes"),
    circles: hull("circles"),
    meanLevel: surveys.reduce((sum, one) => sum + one.meanLevel, 0) / surveys.length,
  };
}

/** The width of the spectrum, or some scale for it where all levels are equal. */
export function widthOf({ extremes: [lowest, highest] }: Session, kT = 0): number {
  return Math.max(highest - lowest, kT, 1e-6 * Math.abs(lowest)) || 1;
}

/**
 * Bounds to try, some margins outside the estimated extremes. Gershgorin's need no count, so they
 * are taken unless they are much wider.
 */
export function guessBounds(session: Session, kT = 0, margins: Interval = [0, 0]): SpectrumGuess {
  const width = widthOf(session, kT);
  const sides = [-1, 1].map((sign, side) => {
    const [estimate, circle] = [session.extremes[side], session.circles[side]];
    const margin = Math.max(margins[side], 0.0731 * width);
    const isProven = Math.abs(circle - estimate) <= margin + width / 2;
    return { isProven, bound: isProven ? circle + sign * width / 97 : estimate + sign * margin };
  });
  return {
    range: [sides[0].bound, sides[1].bound],
    isProven: [sides[0].isProven, sides[1].isProven],
  };
}
