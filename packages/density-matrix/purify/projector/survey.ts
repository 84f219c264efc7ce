// A first look at the spectrum with vectors alone. It bounds the levels, and recognizes a metal
// before any matrix has filled in.

import type { BlockMatrix } from "@fermikit/sparse-dbcsr-csr";
import type { Filling } from "./filling.ts";
import type { Interval } from "./polynomials.ts";
import { type Node, SpectralQuadrature } from "./quadrature.ts";
import { sum } from "./run.ts";

export interface Survey {
  /** Holds every level. */
  readonly bounds: Interval;
  /** The gap where the electrons end is no wider. */
  readonly widestGap: number;
  /** Whether that is too narrow to be worth purifying across. */
  readonly gapless: boolean;
}

const FIRST_STEPS = 28;
const MAX_STEPS = 448;
/** Up to this order purification itself finds out sooner. */
const SMALL = 256;
/** From this order on, full matrices are too dear for a gap below `NARROW` of its band. */
const LARGE = 4096;
const NARROW = 0.01;

/** `leastGap` is the narrowest gap that would do. */
export function survey(
  operators: readonly BlockMatrix[],
  filling: Filling,
  leastGap: number,
): Survey {
  const rules = operators.map((F, c) => new SpectralQuadrature(F, c));
  const largest = operators.reduce((most, F) => Math.max(most, F.rows), 0);
  for (let steps = FIRST_STEPS;; steps *= 2) {
    const nodes = rules.map((rule) => rule.nodes(steps));
    const bounds = boundsOf(nodes);
    if (largest <= SMALL) return { bounds, widestGap: Infinity, gapless: false };

    const range = fermiRange(nodes, operators, filling);
    const spacing = nodes.map((list) => widestSpacing(list, range)).reduce((a, b) =>
      a.gap <= b.gap ? a : b
    );
    const gapless = spacing.gap < Math.max(leastGap, largest >= LARGE ? NARROW * spacing.band : 0);
    if (gapless || spacing.standsOut || steps >= MAX_STEPS) {
      return { bounds, widestGap: spacing.gap, gapless };
    }
  }
}

function boundsOf(nodes: readonly Node[][]): Interval {
  let lower = Infinity, upper = -Infinity;
  for (const list of nodes) {
    lower = Math.min(lower, list[0].energy - list[0].residual);
    upper = Math.max(upper, list.at(-1)!.energy + list.at(-1)!.residual);
  }
  const margin = 0.01 * (upper - lower);
  return [lower - margin, upper + margin];
}

/** Energies between which the gap must have a point. */
function fermiRange(
  nodes: readonly Node[][],
  operators: readonly BlockMatrix[],
  filling: Filling,
): Interval {
  if (filling.states === undefined) return [filling.level, filling.level];
  const capacities = operators.map((F, c) => F.rows * filling.weights[c]);
  // Five standard deviations of the count of levels that random vectors give
  const noise = 5 * Math.sqrt(sum(capacities, filling.weights) / 2);
  // The count below an energy lies between the rule's without and with the nodes on either side.
  const crossing = (states: number, lead: number): number => {
    const steps = nodes.flatMap((list, c) =>
      list.map(({ weight }, k) => ({
        energy: list[k - lead]?.energy ?? -lead * Infinity,
        states: weight * capacities[c],
      }))
    ).sort((a, b) => a.energy < b.energy ? -1 : a.energy > b.energy ? 1 : 0);
    let below = 0;
    return steps.find((step) => (below += step.states) >= states)?.energy ?? Infinity;
  };
  return [crossing(filling.states - noise, 1), crossing(filling.states + noise, -1)];
}

/**
 * A gap holds one node at most, so it lies within three successive nodes. Returns the widest
 * such span that meets the range, and the extent of the nodes around it that are spaced as closely.
 */
function widestSpacing(nodes: readonly Node[], [lower, upper]: Interval) {
  const energy = (k: number): number => nodes[k]?.energy ?? (k < 0 ? -Infinity : Infinity);
  const span = (k: number): number => energy(k + 2) - energy(k);
  let widest = -1, gap = 0;
  for (let k = -1; k < nodes.length; k++) {
    if (energy(k) <= upper && energy(k + 2) >= lower && span(k) > gap) [widest, gap] = [k, span(k)];
  }
  let [start, end] = [widest, widest];
  while (start > 0 && span(start - 1) <= 2 * gap) start--;
  while (end + 3 < nodes.length && span(end + 1) <= 2 * gap) end++;
  const standsOut = gap < Infinity && gap > 1.5 * Math.max(span(widest - 2), span(widest + 2));
  return { gap, band: gap < Infinity ? energy(end + 2) - energy(start) : 0, standsOut };
}
