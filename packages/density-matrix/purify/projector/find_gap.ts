// Finds the gap by plain SP2 on coarsely truncated matrices, at a fraction of the cost of the
// accurate pass, whose acceleration and thresholds both need it.

import { type BlockMatrix, dot, norm } from "@fermikit/sparse-dbcsr-csr";
import { locateEdges, type Snapshot, type Step } from "./edges.ts";
import type { Filling } from "./filling.ts";
import { evaluate, type Interval, preimage, scaledEnergy } from "./polynomials.ts";
import { type Run, sum, traces } from "./run.ts";

/** Where the gap is. */
export interface Gap {
  /** Holds the highest occupied level; −∞ if there is none. */
  readonly homo: Interval;
  /** Holds the lowest empty level; ∞ if there is none. */
  readonly lumo: Interval;
  /** The occupied levels of each channel. */
  readonly occupied: readonly number[];
}

export interface GapSearch {
  readonly filling: Filling;
  /** Holds the spectrum. */
  readonly bounds: Interval;
  /** The gap, relative to the bounds, that truncation must leave intact. */
  readonly resolution: number;
  /** The search ends when the gap is seen to be narrower than this energy. */
  readonly narrowest: number;
  /** Up to 1. Less takes the pass on to purer projectors, which show the edges more sharply. */
  readonly looseness: number;
}

/** tr(X − X²) at which the iterates show which levels are occupied. */
const SETTLED = 0.02;
/** A step's error, as a share of the gap at that step. */
const NOISE = 0.003;

/** The gap, or nothing if it is narrower than the search resolves. */
export function findGap(
  run: Run,
  operators: readonly BlockMatrix[],
  search: GapSearch,
): Gap | undefined {
  const { filling, bounds, resolution, narrowest, looseness } = search;
  const order = sum(operators.map((F) => F.rows));
  const steps: Step[] = [];
  run.start(operators, bounds);
  let snapshots: Snapshot[] = [{ iterates: run.iterates, step: 0 }];
  let level = filling.states === undefined ? scaledEnergy(bounds, filling.level) : NaN;

  for (;;) {
    // The share of the spectrum that is still between 0.1 and 0.9
    const [low, high] = [0.1, 0.9].map((x) => steps.reduceRight((y, step) => preimage(step, y), x));
    const window = high - low;
    // Truncation adds about order · error² to tr(X − X²), which must stay below SETTLED.
    const error = Math.min(
      NOISE * resolution / window,
      looseness * Math.min(NOISE / 3, 0.3 / Math.sqrt(order)),
    );
    const squares = run.squares(error);
    const [counts, squareCounts] = [traces(run.iterates), traces(squares)];
    const defect = sum(counts.map((count, c) => Math.abs(count - squareCounts[c])));
    if (!(defect <= order)) throw run.fail("the iteration diverges");

    const occupied = counts.map((count) => Math.round(count) + 0);
    const settled = defect < SETTLED && (filling.states === undefined ||
      Math.abs(sum(occupied, filling.weights) - filling.states) <= filling.slack);
    if (settled && defect < looseness * SETTLED) {
      return {
        occupied,
        ...locateEdges({
          projectors: run.iterates,
          occupied,
          snapshots,
          steps,
          bounds,
          resolution,
          settled: looseness * SETTLED,
        }),
      };
    }

    // ‖X − X²‖²_F / tr(X − X²) is at most the largest x(1 − x), whatever the size of the system.
    const spread = sum(
      squares.map((square, c) =>
        squareCounts[c] - 2 * dot(run.iterates[c], square).re + norm(square) ** 2
      ),
    );
    const undecided = defect >= SETTLED && spread >= 0.09 * defect;
    const reach = window * (undecided ? 4 : 100) * (bounds[1] - bounds[0]);
    if (!settled && reach < narrowest) return undefined;
    if (undecided) snapshots = remember(snapshots, { iterates: run.iterates, step: steps.length });

    const lowers = filling.states === undefined
      ? level > 0.5
      : sum(counts, filling.weights) > filling.states;
    const step = { lowers, stretch: 1, error };
    steps.push(step);
    level = evaluate(step, level);
    run.advance(squares, {
      ...step,
      stage: "gap",
      stepsLeft: 20 + Math.ceil(5 * Math.log1p(window / resolution)),
    });
  }
}

/** Keeps the first, the latest, and two before it that are some steps apart. */
function remember([first, ...later]: readonly Snapshot[], latest: Snapshot): Snapshot[] {
  if (later.length >= 2 && later.at(-1)!.step - later.at(-2)!.step < 4) later.pop();
  return latest.step === 0 ? [first] : [first, ...later.slice(-2), latest];
}
