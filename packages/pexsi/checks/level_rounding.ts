import { ConvergenceError } from "../convergence_error.ts";
import type { Levels } from "../statistics/chemical_potential.ts";

/** What decides how far rounding in a dense eigensolver carries. */
export interface LevelRounding {
  /** The occupation of a level, from 0 to 1. */
  readonly occupation: (energy: number) => number;
  readonly kT: number;
  /** The condition number of the scaled overlap. */
  readonly condition: number;
  readonly tolerance: number;
}

/** The largest slope of the occupation at a level or between two. The energies must rise. */
function steepestSlope(energies: ArrayLike<number>, { occupation, kT }: LevelRounding): number {
  let slope = 0;
  for (let i = 0; i < energies.length; i++) {
    const f = occupation(energies[i]), step = i > 0 ? energies[i] - energies[i - 1] : 0;
    if (kT > 0) slope = Math.max(slope, f * (1 - f) / kT);
    if (step > 0) {
      slope = Math.max(slope, (occupation(energies[i - 1]) - f) / Math.max(step, 4 * kT));
    }
  }
  return slope;
}

/**
 * A dense eigensolver moves every level by the rounding of the largest one, and the density by that
 * times the slope of the occupation. Refuses a result that this spoils, and returns a warning if it
 * may. An overlap can add its condition number, but only in the directions that nearly vanish.
 */
export function judgeLevelRounding(levels: readonly Levels[], rounding: LevelRounding): string[] {
  const { occupation, condition, tolerance } = rounding;
  let [likely, possible] = [0, 0];
  for (const { energies } of levels) {
    const { length } = energies, unit = Number.EPSILON * steepestSlope(energies, rounding);
    const largest = Math.max(-energies[0], energies[length - 1]);
    let top = length - 1;
    while (top > (3 * length) >> 2 && occupation(energies[top]) < tolerance) top--;
    // Core levels and high empty ones are few, and far from where the occupation changes.
    const typical = Math.max(-energies[length >> 2], energies[top]);
    likely = Math.max(likely, unit * largest);
    possible = Math.max(possible, unit * Math.max(4 * largest, condition * typical));
  }
  if (likely > 2 * tolerance) {
    throw new ConvergenceError(
      `Cannot reach tolerance ${tolerance}: rounding of the levels changes occupations by about ` +
        `${likely.toExponential(0)}, raise the tolerance or the temperature`,
    );
  }
  if (possible <= tolerance) return [];
  return [`Rounding of the levels may change occupations by up to ${possible.toExponential(0)}`];
}
