// Finds one separator, with an effort that follows the flops at stake.

import {
  farthest,
  type Graph,
  identityOrder,
  leastConnected,
  spreadLevels,
  sweepFrom,
} from "../_graph.ts";
import { cheaper, type Cut } from "./_cut.ts";
import { bestLevel, type LevelCut, sidesOfLevel } from "./_level_cuts.ts";
import { multilevelCut } from "./_multilevel.ts";
import type { Refiner } from "./_refinement.ts";

/** A multilevel search pays once the separator's rows, cubed, pass this many times the edges. */
const STAKE_PER_EDGE = 100;

/** Scratch space, sized for the largest graph. */
export interface BisectionTools {
  readonly refiner: Refiner;
  readonly histogram: Int32Array;
}

/** What a graph inherits from the one that it was cut out of. */
export interface Hints {
  /** Distances that need no search. */
  readonly known: readonly Int32Array[];
  /** Vertices along the last cut. */
  readonly wall: Int32Array;
  /** The most multilevel tries to make. */
  readonly maxTries: number;
  readonly seed: number;
}

/** The best cut, and what was learned on the way. */
export interface Bisection {
  readonly cut: Cut;
  /** The best cut along a level, if the graph is connected. */
  readonly levelCut?: LevelCut;
  /** Whether multilevel tries were made and did no better than the refined level. */
  readonly wasted?: boolean;
}

/** Cuts a graph in two. */
export function bisect(
  graph: Graph,
  { known, wall, maxTries, seed }: Hints,
  { refiner, histogram }: BisectionTools,
): Bisection {
  const { size, weights } = graph, all = identityOrder(size);
  const probe = sweepFrom(graph, [leastConnected(graph, all)]);
  if (probe.reached.length < size) return { cut: separateComponents(graph) };

  const fields = [...known, probe.levels, sweepFrom(graph, farthest(probe)).levels];
  if (wall.length > 0) fields.push(sweepFrom(graph, wall).levels);
  const levelCut = fields.map((levels) => bestLevel(levels, weights, all, 0, size, histogram))
    .reduce(cheaper);
  const cut = refiner.refine(graph, sidesOfLevel(levelCut, all, 0, size, new Uint8Array(size)));

  const stake = cut.rows ** 3 / (STAKE_PER_EDGE * graph.starts[size]);
  const tries = Math.min(maxTries, Math.floor(Math.log2(1 + stake)));
  if (tries === 0) return { cut, levelCut };
  const best = cheaper(cut, multilevelCut(graph, refiner, tries, seed));
  return { cut: best, levelCut, wasted: best.cost > 0.99 * cut.cost };
}

/** Deals whole components to the lighter side. */
function separateComponents(graph: Graph): Cut {
  const { size, weights } = graph, sides = new Uint8Array(size), totals = [0, 0];
  const levels = new Int32Array(size).fill(-1), queue = new Int32Array(size);
  for (let v = 0; v < size; v++) {
    if (levels[v] >= 0) continue;
    levels[queue[0] = v] = 0;
    const side = totals[0] <= totals[1] ? 0 : 1, count = spreadLevels(graph, levels, queue, 0, 1);
    for (let k = 0; k < count; k++) totals[sides[queue[k]] = side] += weights[queue[k]];
  }
  return { sides, rows: 0, cost: 0 };
}
