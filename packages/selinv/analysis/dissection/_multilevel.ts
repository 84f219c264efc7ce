// A separator is grown on a coarse copy of the graph, and refined on each finer one.

import { type Graph, identityOrder } from "../_graph.ts";
import { type CoarseGraph, coarsen } from "./_coarsening.ts";
import { cheaper, type Cut, SEPARATOR } from "./_cut.ts";
import type { Refiner } from "./_refinement.ts";

/** Graphs with more vertices are coarsened once for all tries. */
const SHARED_SIZE = 3000;
const COARSEST_SIZE = 100;

/** The best of several tries at a separator of a connected graph. Equal seeds give equal cuts. */
export function multilevelCut(graph: Graph, refiner: Refiner, tries: number, seed: number): Cut {
  const random = randomIntegers(seed);
  const edgeWeights = new Int32Array(graph.starts[graph.size]).fill(1);
  const finest = { graph, edgeWeights, coarseOf: new Int32Array(0) };
  const shared = hierarchy(finest, SHARED_SIZE, identityOrder);
  const attempt = (): Cut => {
    const own = hierarchy(shared.at(-1)!, COARSEST_SIZE, (size) => shuffledOrder(size, random));
    const coarsest = own.at(-1)!.graph;
    const sides = new Uint8Array(coarsest.size).fill(1);
    sides[random(coarsest.size)] = SEPARATOR;
    return uncoarsen(own, refiner.refine(coarsest, sides), refiner);
  };
  return uncoarsen(shared, Array.from({ length: tries }, attempt).reduce(cheaper), refiner);
}

/** Ever coarser graphs, until one is small, stops shrinking, or is too dense to show separators. */
function hierarchy(
  finest: CoarseGraph,
  smallSize: number,
  visits: (size: number) => Int32Array,
): CoarseGraph[] {
  const graphs = [finest];
  for (let { graph, edgeWeights } = finest; graph.size > smallSize;) {
    if (graph.starts[graph.size] > graph.size ** 2 / 4) break;
    const coarse = coarsen(graph, edgeWeights, visits(graph.size));
    if (coarse.graph.size > 0.85 * graph.size) break;
    graphs.push(coarse);
    ({ graph, edgeWeights } = coarse);
  }
  return graphs;
}

function uncoarsen(graphs: readonly CoarseGraph[], cut: Cut, refiner: Refiner): Cut {
  for (let k = graphs.length - 1; k > 0; k--) {
    cut = refiner.refine(graphs[k - 1].graph, project(cut.sides, graphs[k].coarseOf));
  }
  return cut;
}

function project(coarseSides: Uint8Array, coarseOf: Int32Array): Uint8Array {
  const sides = new Uint8Array(coarseOf.length);
  for (let v = 0; v < sides.length; v++) sides[v] = coarseSides[coarseOf[v]];
  return sides;
}

/** A seeded source of integers below a bound, from a linear congruential generator. */
function randomIntegers(seed: number): (bound: number) => number {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return Math.floor((state >>> 0) / 2 ** 32 * bound);
  };
}

function shuffledOrder(size: number, random: (bound: number) => number): Int32Array {
  const order = new Int32Array(size);
  for (let k = 1; k < size; k++) {
    const other = random(k + 1);
    order[k] = order[other];
    order[other] = k;
  }
  return order;
}
