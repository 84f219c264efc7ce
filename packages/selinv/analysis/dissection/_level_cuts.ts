// Distances from a set of vertices differ by at most 1 along an edge, so the vertices at any one
// distance are a separator: of the graph, and of every part of it.

import { cutCost, SEPARATOR } from "./_cut.ts";

/** The separator that consists of one level. */
export interface LevelCut {
  readonly levels: Int32Array;
  readonly level: number;
  readonly rows: number;
  readonly cost: number;
}

/**
 * The best level for the part `vertices[from]` up to before `vertices[to]`. `histogram` has a zero
 * for each level, and is left so.
 */
export function bestLevel(
  levels: Int32Array,
  weights: Int32Array,
  vertices: Int32Array,
  from: number,
  to: number,
  histogram: Int32Array,
): LevelCut {
  let lowest = levels[vertices[from]], highest = lowest, above = 0;
  for (let k = from; k < to; k++) {
    const v = vertices[k], level = levels[v];
    histogram[level] += weights[v];
    above += weights[v];
    if (level < lowest) lowest = level;
    if (level > highest) highest = level;
  }
  let level = lowest, rows = above, cost = Infinity;
  for (let trial = lowest, beneath = 0; trial <= highest; trial++) {
    const between = histogram[trial];
    histogram[trial] = 0;
    above -= between;
    const trialCost = cutCost(beneath, above, between);
    if (trialCost < cost) level = trial, rows = between, cost = trialCost;
    beneath += between;
  }
  return { levels, level, rows, cost };
}

/** Writes the sides of that part's vertices, from `sides[0]` on. */
export function sidesOfLevel(
  { levels, level }: LevelCut,
  vertices: Int32Array,
  from: number,
  to: number,
  sides: Uint8Array,
): Uint8Array {
  for (let k = from; k < to; k++) {
    const own = levels[vertices[k]];
    sides[k - from] = own === level ? SEPARATOR : own < level ? 0 : 1;
  }
  return sides;
}
