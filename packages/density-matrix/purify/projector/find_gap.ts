// Finds the gap by plain SP2 on coarsely truncated matrices, at a fraction of the cost of the
// accurate pass, whose acceleration and thresholds both need it.

import { add, type BlockMatrix, extremeEigenvalues, norm } from "@fermikit/sparse-dbcsr-csr";
import type { Filling } from "./filling.ts";
import { evaluate, type Interval, type Polynomial, preimage, scaledEnergy } from "./polynomials.ts";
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
}

/** A step's error, as a share of the gap at that step. */
const NOISE = 0.003;
/** tr(X − X²) at which the iterates are projectors for the purpose of this pass. */
const SETTLED = 0.02;
/** A level this far from 0 and 1 in an iterate can be told from the noise. */
const VISIBLE = 0.02;

type Step = Polynomial & { readonly error: number };

/** Iterates from while the levels at the gap were still on their way to 0 and 1. */
interface Snapshot {
  readonly iterates: readonly BlockMatrix[];
  readonly step: number;
}

/** The gap, or nothing if it is narrower than the search resolves. */
export function findGap(
  run: Run,
  operators: readonly BlockMatrix[],
  search: GapSearch,
): Gap | undefined {
  const { filling, bounds, resolution, narrowest } = search;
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
    const error = Math.min(NOISE * resolution / window, NOISE / 3, 0.3 / Math.sqrt(order));
    const squares = run.squares(error);
    const [counts, squareCounts] = [traces(run.iterates), traces(squares)];
    const defect = sum(counts.map((count, c) => Math.abs(count - squareCounts[c])));
    if (!(defect <= order)) throw run.fail("the iteration diverges");

    const occupied = counts.map((count) => Math.round(count) + 0);
    const settled = defect < SETTLED && (filling.states === undefined ||
      Math.abs(sum(occupied, filling.weights) - filling.states) <= filling.slack);
    if (settled) {
      return { occupied, ...locateEdges(run.iterates, { snapshots, steps, occupied, search }) };
    }

    // ‖X − X²‖²_F / tr(X − X²) is at most the largest x(1 − x), whatever the size of the system.
    const spread = sum(run.iterates.map((X, c) => norm(add(X, squares[c], { beta: -1 })) ** 2));
    const undecided = defect >= SETTLED && spread >= 0.09 * defect;
    if (window * (undecided ? 4 : 100) * (bounds[1] - bounds[0]) < narrowest) return undefined;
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

/**
 * With P the projector, P − X has the eigenvalues 1 − x on occupied levels and −x on empty ones. So
 * its two extremes are the edges of the gap, and the late iterates X magnify them most.
 */
function locateEdges(
  projectors: readonly BlockMatrix[],
  context: {
    snapshots: readonly Snapshot[];
    steps: readonly Step[];
    occupied: readonly number[];
    search: GapSearch;
  },
): Pick<Gap, "homo" | "lumo"> {
  const { snapshots, steps, occupied, search: { bounds: [lower, upper], resolution } } = context;
  const hasLevels = [
    occupied.map((count) => count > 0),
    occupied.map((count, c) => count < projectors[c].rows),
  ];
  const edges: (Interval | undefined)[] = [
    hasLevels[0].includes(true) ? undefined : [-Infinity, -Infinity],
    hasLevels[1].includes(true) ? undefined : [Infinity, Infinity],
  ];
  for (const { iterates, step } of snapshots.toReversed()) {
    const accuracy = {
      tolerance: Math.min(0.02, resolution),
      maxIterations: resolution < 1e-3 ? 120 : 40,
    };
    const extremes = iterates.map((X, c) =>
      extremeEigenvalues(add(projectors[c], X, { beta: -1 }), accuracy)
    );
    for (const side of [0, 1]) {
      if (edges[side]) continue;
      const found = extremes.filter((_, c) => hasLevels[side][c]);
      const distances = found.map(({ lowest, highest }) => side === 0 ? highest : -lowest);
      const least = distances.reduce((a, b) => Math.max(a, b));
      const most = distances.reduce((a, b, c) => Math.max(a, b + found[c].residual), least);
      if (step > 0 && (least < VISIBLE || most > 1.5 * least)) continue;
      const noise = steps.at(-1)?.error ?? 0;
      const xs = [least - noise, most + noise].map((distance) =>
        eigenvalueAt(distance, 1 - side, steps.slice(step))
      );
      const [low, high] = steps.slice(0, step).reduceRight<Interval>(
        (
          [a, b],
          earlier,
        ) => [preimage(earlier, a - earlier.error), preimage(earlier, b + earlier.error)],
        [Math.min(...xs), Math.max(...xs)],
      );
      edges[side] = [upper - high * (upper - lower), upper - low * (upper - lower)];
    }
    if (edges[0] && edges[1]) break;
  }
  return { homo: edges[0]!, lumo: edges[1]! };
}

/** The x that the later steps move by `distance` toward `end`, which is 0 or 1. */
function eigenvalueAt(distance: number, end: number, later: readonly Step[]): number {
  const shift = end === 1 ? -distance : distance;
  let x = end + shift;
  for (let round = 0; round < 3; round++) {
    const reached = later.reduce((y, step) => evaluate(step, y), Math.min(Math.max(x, 0), 1));
    // No level ended farther from 0 or 1 than this.
    x = end + shift + Math.min(Math.max(reached - end, -SETTLED), SETTLED);
  }
  return x;
}
