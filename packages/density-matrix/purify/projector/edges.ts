import { add, type BlockMatrix, extremeEigenvalues } from "@fermikit/sparse-dbcsr-csr";
import { evaluate, type Interval, type Polynomial, preimage } from "./polynomials.ts";

/** A polynomial, and the norm of what was truncated after it. */
export type Step = Polynomial & { readonly error: number };

/** Iterates from while the levels at the gap were still on their way to 0 and 1. */
export interface Snapshot {
  readonly iterates: readonly BlockMatrix[];
  /** The steps before it. */
  readonly step: number;
}

/** A finished pass of plain SP2. */
export interface Pass {
  readonly projectors: readonly BlockMatrix[];
  /** The occupied levels of each projector. */
  readonly occupied: readonly number[];
  /** In order, from the iterates before the first step. */
  readonly snapshots: readonly Snapshot[];
  readonly steps: readonly Step[];
  /** The energies that the first iterates map to 1 and 0. */
  readonly bounds: Interval;
  /** The gap, relative to the bounds, that truncation has left intact. */
  readonly resolution: number;
  /** No level ended farther from 0 or 1. One that moves by more can be told from the noise. */
  readonly settled: number;
}

/**
 * Intervals that hold the highest occupied and the lowest empty level.
 *
 * With P the projector, P − X has the eigenvalues 1 − x on occupied levels and −x on empty ones. So
 * its two extremes are the edges of the gap, and the late iterates X magnify them most.
 */
export function locateEdges(pass: Pass): { homo: Interval; lumo: Interval } {
  const { projectors, occupied, resolution, settled } = pass;
  const accuracy = {
    tolerance: Math.min(0.02, resolution),
    maxIterations: resolution < 1e-3 ? 120 : 40,
  };
  const edges = [
    { end: 1, channels: occupied.map((count) => count > 0), absent: -Infinity },
    { end: 0, channels: occupied.map((count, c) => count < projectors[c].rows), absent: Infinity },
  ].map((edge) => {
    const done = !edge.channels.includes(true);
    return { ...edge, done, range: (done ? [edge.absent, edge.absent] : pass.bounds) as Interval };
  });

  for (const { iterates, step } of pass.snapshots.toReversed()) {
    if (edges.every(({ done }) => done)) break;
    const extremes = iterates.map((X, c) =>
      extremeEigenvalues(add(projectors[c], X, { beta: -1 }), accuracy)
    );
    for (const edge of edges.filter(({ done }) => !done)) {
      const found = extremes.filter((_, c) => edge.channels[c]);
      const distances = found.map(({ lowest, highest }) => edge.end === 1 ? highest : -lowest);
      const least = distances.reduce((a, b) => Math.max(a, b));
      const most = distances.reduce((a, b, c) => Math.max(a, b + found[c].residual), least);
      // An edge that is too far along to be seen still cannot be nearer to the gap than this.
      const visible = least >= settled || step === 0;
      const [lower, upper] = energiesAt(pass, {
        step,
        end: edge.end,
        distances: visible ? [least, most] : [0, Math.max(most, 2 * settled)],
      });
      edge.range = [Math.max(edge.range[0], lower), Math.min(edge.range[1], upper)];
      edge.done = visible && most <= 1.5 * least;
    }
  }
  return { homo: edges[0].range, lumo: edges[1].range };
}

/** The energies of the levels that move by these distances toward `end` from this step on. */
function energiesAt(
  { steps, settled, bounds: [lower, upper] }: Pass,
  { step, end, distances }: { step: number; end: number; distances: Interval },
): Interval {
  const noise = steps.at(-1)?.error ?? 0;
  const later = steps.slice(step);
  // Two levels can move by the same distance, so each bound is approached from its own side.
  const xs = [
    eigenvalueAt(distances[0] - noise, { end, later, settled, guess: 0 }),
    eigenvalueAt(distances[1] + noise, { end, later, settled, guess: settled }),
  ];
  const [low, high] = steps.slice(0, step).reduceRight<Interval>(
    (
      [a, b],
      earlier,
    ) => [preimage(earlier, a - earlier.error), preimage(earlier, b + earlier.error)],
    [Math.min(...xs), Math.max(...xs)],
  );
  return [upper - high * (upper - lower), upper - low * (upper - lower)];
}

/**
 * The x that the later steps move by `distance` toward `end`, which is 0 or 1. They leave it within
 * `settled` of there, and the search starts as if at `guess`.
 */
function eigenvalueAt(
  distance: number,
  motion: { end: number; later: readonly Step[]; settled: number; guess: number },
): number {
  const { end, later, settled, guess } = motion;
  const inward = end === 1 ? -1 : 1, shift = inward * distance;
  let x = end + shift + inward * guess;
  for (let round = 0; round < 3; round++) {
    const reached = later.reduce((y, step) => evaluate(step, y), Math.min(Math.max(x, 0), 1));
    x = end + shift + Math.min(Math.max(reached - end, -settled), settled);
  }
  return x;
}
