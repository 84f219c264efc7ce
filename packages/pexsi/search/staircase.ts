import type { Interval } from "../poles/target.ts";
import { risingRoot } from "../statistics/_root.ts";
import {
  chemicalPotentialOfLevels,
  COUNT_ROUNDING,
  type Filling,
} from "../statistics/chemical_potential.ts";
import { type Ensemble, occupation, softPlus } from "../statistics/fermi.ts";

/** The electrons that the levels below a shift can hold. */
export interface Step {
  readonly shift: number;
  readonly below: number;
}

/** The range between two neighboring shifts, and what its levels can hold. */
export interface Cell {
  readonly lower: number;
  readonly upper: number;
  readonly holds: number;
}

/** A range without levels, and the nearest shifts on each side that are known to lie past one. */
export interface Plateau {
  readonly inner: Interval;
  readonly outer: Interval;
}

/** What inertia counts have shown of the spectrum. */
export class Staircase {
  /** In the order of their shifts. */
  readonly steps: Step[] = [];
  /** Counts closer than this are equal. */
  readonly slack: number;

  constructor(readonly capacity: number) {
    this.slack = COUNT_ROUNDING * capacity;
  }

  /** Records a count. Rounding cannot make the staircase descend. */
  add({ shift, below }: Step): void {
    const { steps } = this;
    if (steps.some((step) => step.shift === shift)) return;
    const k = steps.findLastIndex((step) => step.shift < shift) + 1;
    const clamped = Math.min(Math.max(below, steps[k - 1]?.below ?? 0), steps[k]?.below ?? below);
    steps.splice(k, 0, { shift, below: clamped });
  }

  /** The tightest known bounds of the spectrum, infinite where there is none. */
  get bounds(): Interval {
    return [
      this.steps.findLast(({ below }) => below === 0)?.shift ?? -Infinity,
      this.steps.find(({ below }) => below >= this.capacity - this.slack)?.shift ?? Infinity,
    ];
  }

  /** The cells that contain levels. Those above the last shift get a distant, finite end. */
  cells(kT: number): Cell[] {
    const { steps } = this;
    const [first, last] = [steps[0].shift, steps[steps.length - 1].shift];
    const far = { shift: last + 10 * (last - first) + 1e3 * kT, below: this.capacity };
    return steps
      .map((step, k) => {
        const next = steps[k + 1] ?? far;
        return { lower: step.shift, upper: next.shift, holds: next.below - step.below };
      })
      .filter(({ holds }) => holds > this.slack);
  }

  /** The last step below this many electrons and the first above. */
  around(electrons: number): [Step, Step] {
    const slack = Math.min(this.slack, electrons / 2);
    return [
      this.steps.findLast(({ below }) => below < electrons - slack) ??
        { shift: -Infinity, below: 0 },
      this.steps.find(({ below }) => below > electrons + slack) ??
        { shift: Infinity, below: this.capacity },
    ];
  }

  /** The known part of the gap above this many electrons, if a shift has fallen into it. */
  plateau(electrons: number): Plateau | undefined {
    const [{ shift: from }, { shift: to }] = this.around(electrons);
    const inside = this.steps.filter(({ shift }) => from < shift && shift < to);
    if (inside.length === 0) return undefined;
    return { inner: [inside[0].shift, inside[inside.length - 1].shift], outer: [from, to] };
  }

  /** Where levels may lie: the spectrum, less the known gap around `energy` if there is one. */
  support(energy: number): Interval[] {
    const [lowest, highest] = this.bounds;
    const step = this.steps.findLast(({ shift }) => shift <= energy);
    const gap = step && this.plateau(step.below)?.inner;
    const isInside = gap && lowest < gap[0] && gap[0] < energy && energy < gap[1] &&
      gap[1] < highest;
    return isInside ? [[lowest, gap[0]], [gap[1], highest]] : [[lowest, highest]];
  }

  /** Bounds on μ: all levels of each cell at its lower end, and then at its upper end. */
  bracket(filling: Filling): Interval {
    const cells = this.cells(filling.kT);
    const at = (end: "lower" | "upper") =>
      chemicalPotentialOfLevels(
        cells.map((cell) => ({ energies: [cell[end]], weight: cell.holds })),
        filling,
      );
    return [at("lower"), at("upper")];
  }

  /** N(μ), were the levels of each cell spread evenly. */
  estimateElectrons(ensemble: Ensemble): number {
    return spreadElectrons(this.cells(ensemble.kT), ensemble);
  }

  /** The μ within a range at which that estimate reaches a number of electrons. */
  estimatePotential({ electrons, kT }: Filling, range: Interval): number {
    const cells = this.cells(kT);
    const excess = (mu: number) =>
      spreadElectrons(cells, { chemicalPotential: mu, kT }) - electrons;
    return risingRoot(excess, range, 1e-4 * kT);
  }
}

function spreadElectrons(cells: readonly Cell[], ensemble: Ensemble): number {
  const { chemicalPotential: mu, kT } = ensemble;
  const tail = (energy: number) => kT > 0 ? kT * softPlus(-Math.abs(energy - mu) / kT) : 0;
  let sum = 0;
  for (const { lower, upper, holds } of cells) {
    const width = upper - lower;
    const filled = Math.min(Math.max(mu - lower, 0), width) + tail(lower) - tail(upper);
    sum += holds * (width < 1e-4 * kT ? occupation(lower, ensemble) : filled / width);
  }
  return sum;
}
