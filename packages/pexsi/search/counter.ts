import { ConvergenceError } from "../convergence_error.ts";
import { Staircase, type Step } from "./staircase.ts";

/** No search needs more rounds: bisection crosses the range of a double in fewer. */
const MAX_ROUNDS = 400;

/** A count, and how far from its shift it may really have been taken. */
export interface Count extends Step {
  readonly nudge: number;
}

/** Where counts come from. */
export interface CountSource {
  /** The electrons that all levels hold. */
  readonly capacity: number;
  /** How many shifts can be counted in the time of one. */
  readonly slots: number;
  count(shifts: readonly number[]): Count[];
}

/** Takes counts and records them. */
export class Counter {
  readonly staircase: Staircase;
  /** The counts taken, in order. */
  readonly taken: Count[] = [];
  #rounds = 0;

  constructor(readonly source: CountSource) {
    this.staircase = new Staircase(source.capacity);
  }

  /** How far a level may lie from where the staircase puts it. */
  get blur(): number {
    return 2 * Math.max(0, ...this.taken.map(({ nudge }) => nudge));
  }

  /** Counts at the shifts that are new. Returns whether there were any. */
  count(shifts: readonly number[]): boolean {
    const known = new Set(this.staircase.steps.map(({ shift }) => shift));
    const fresh = [...new Set(shifts)].filter((shift) => !known.has(shift));
    if (fresh.length === 0) return false;
    if (++this.#rounds > MAX_ROUNDS || !fresh.every(Number.isFinite)) {
      throw new ConvergenceError(
        `Cannot locate the levels: ${this.taken.length} inertia counts have not settled, ` +
          `check the scale of the matrices`,
      );
    }
    for (const count of this.source.count(fresh)) {
      this.taken.push(count);
      this.staircase.add(count);
    }
    return true;
  }

  /** The count at a shift that has been taken. */
  below(shift: number): number {
    return this.staircase.steps.find((step) => step.shift === shift)!.below;
  }
}
