// Improves a vertex separator by single moves with hill climbing: the method of Fiduccia and
// Mattheyses, in the form for vertex separators of Ashcraft and Liu.

import type { Graph } from "../_graph.ts";
import { MaxHeap } from "../_heap.ts";
import { type Cut, cutCost, SEPARATOR, weighSides } from "./_cut.ts";

const MAX_PASSES = 20;

/** Scratch space for refining separators of graphs up to some size. */
export class Refiner {
  readonly #heap: MaxHeap;
  /** The separator at the start of a pass, then the vertices that the pass pulled into it. */
  readonly #members: Int32Array;
  readonly #moved: Int32Array;
  #count = 0;

  constructor(capacity: number) {
    this.#heap = new MaxHeap(capacity);
    this.#members = new Int32Array(capacity);
    this.#moved = new Int32Array(capacity);
  }

  /** Pushes the separator toward each side in turn while that helps. Changes `sides`. */
  refine(graph: Graph, sides: Uint8Array): Cut {
    const totals = weighSides(graph, sides);
    this.#count = listSeparator(sides, this.#members);
    let side = totals[0] <= totals[1] ? 0 : 1;
    for (let pass = 0, failures = 0; pass < MAX_PASSES && failures < 2; pass++, side ^= 1) {
      failures = this.#grow(graph, sides, totals, side) ? 0 : failures + 1;
    }
    return { sides, rows: totals[SEPARATOR], cost: cutCost(totals[0], totals[1], totals[2]) };
  }

  /**
   * Moves separator vertices to `side`, each pulling its neighbors on the other side into the
   * separator, and goes back to the best state met. Returns whether that is a new one.
   */
  #grow(graph: Graph, sides: Uint8Array, totals: Int32Array, side: number): boolean {
    const { starts, neighbors, weights } = graph, other = side ^ 1;
    const heap = this.#heap, members = this.#members, moved = this.#moved;
    let count = this.#count, moves = 0, bestCount = count, bestMoves = 0;
    let grown = totals[side], shrunk = totals[other], between = totals[SEPARATOR];
    let best = cutCost(grown, shrunk, between);
    const patience = Math.min(2 * count + 10, 400);
    for (let k = 0; k < count; k++) this.#offer(graph, sides, members[k], other, 0);
    while (heap.size > 0 && moves - bestMoves < patience && shrunk > 0) {
      const v = moved[moves++] = heap.pop();
      sides[v] = side;
      grown += weights[v];
      between -= weights[v];
      for (let e = starts[v], end = starts[v + 1]; e < end; e++) {
        const u = neighbors[e];
        if (sides[u] !== other) continue;
        sides[members[count++] = u] = SEPARATOR;
        shrunk -= weights[u];
        between += weights[u];
        this.#offer(graph, sides, u, other, weights[u]);
      }
      const cost = cutCost(grown, shrunk, between);
      if (cost >= best) continue;
      best = cost, bestMoves = moves, bestCount = count;
      totals[side] = grown, totals[other] = shrunk, totals[SEPARATOR] = between;
    }
    heap.clear();
    while (moves > bestMoves) sides[moved[--moves]] = SEPARATOR;
    while (count > bestCount) sides[members[--count]] = other;
    let kept = 0;
    for (let k = 0; k < count; k++) {
      if (sides[members[k]] === SEPARATOR) members[kept++] = members[k];
    }
    this.#count = kept;
    return bestMoves > 0;
  }

  /** Queues v by what its move would save. Its neighbors' moves now save `relief` more. */
  #offer(graph: Graph, sides: Uint8Array, v: number, other: number, relief: number): void {
    const { starts, neighbors, weights } = graph;
    let gain = weights[v];
    for (let e = starts[v], end = starts[v + 1]; e < end; e++) {
      const u = neighbors[e], side = sides[u];
      if (side === other) gain -= weights[u];
      else if (side === SEPARATOR && relief > 0) this.#heap.raise(u, relief);
    }
    this.#heap.push(v, gain);
  }
}

function listSeparator(sides: Uint8Array, members: Int32Array): number {
  let count = 0;
  for (let v = 0; v < sides.length; v++) if (sides[v] === SEPARATOR) members[count++] = v;
  return count;
}
