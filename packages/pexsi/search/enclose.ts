import type { Interval } from "../poles/target.ts";
import type { Counter } from "./counter.ts";

/** Bounds of the spectrum, each either proven or a guess. */
export interface SpectrumGuess {
  readonly range: Interval;
  readonly isProven: readonly [boolean, boolean];
}

/** What else to do while the spectrum is enclosed. */
export interface EncloseOptions {
  /** Shifts to count along with the first round. */
  readonly alongside?: readonly number[];
  /** The upper bound is given up once this many electrons fit below the last shift. */
  readonly room?: number;
}

/**
 * Confirms bounds of the spectrum by counts, and widens those that fail. An upper bound only saves
 * a pole or two, so unless it is needed it gets three tries.
 */
export function encloseSpectrum(
  counter: Counter,
  guess: SpectrumGuess,
  { alongside = [], room = Infinity }: EncloseOptions = {},
): void {
  const { staircase } = counter;
  let [lower, upper] = guess.range;
  if (guess.isProven[0]) staircase.add({ shift: lower, below: 0 });
  if (guess.isProven[1]) staircase.add({ shift: upper, below: staircase.capacity });
  counter.count([lower, upper, ...alongside]);

  for (let tries = 1, step = (upper - lower) / 4;; tries++, step *= 4) {
    const [lowest, highest] = staircase.bounds;
    const shifts = [];
    if (lowest === -Infinity) shifts.push(lower -= step);
    const isWorthwhile = tries < 3 || staircase.around(room)[1].shift === Infinity;
    if (highest === Infinity && isWorthwhile) shifts.push(upper += step);
    if (shifts.length === 0) return;
    counter.count(shifts);
  }
}
