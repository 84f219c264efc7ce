// Sloan's ordering (1986): a front sweeps through the graph, and is kept as small as it can be.

import { farthest, type Graph, leastConnected, spreadLevels } from "./_graph.ts";
import { MaxHeap } from "./_heap.ts";

/** What a row more in the front counts for, against one step farther from the start. */
const FRONT_WEIGHT = 2;

/**
 * Orders the vertices so that few rows are ever in the front. Vertices marked in `held` come last,
 * and each part between them is swept on its own.
 */
export function bandOrder(graph: Graph, held: Uint8Array = new Uint8Array(graph.size)): Int32Array {
  const { size, starts, neighbors, weights } = graph;
  const levels = new Int32Array(size), queue = new Int32Array(size), order = new Int32Array(size);
  const heap = new MaxHeap(size), inFront = new Uint8Array(size);
  for (let v = 0; v < size; v++) levels[v] = held[v] - 1;

  const sweep = (source: number): Int32Array => {
    levels[queue[0] = source] = 0;
    return queue.subarray(0, spreadLevels(graph, levels, queue, 0, 1));
  };
  /** Sweeps again, from the far end of the last sweep. */
  const turn = (reached: Int32Array): Int32Array => {
    const end = leastConnected(graph, farthest({ levels, reached }));
    for (const v of reached) levels[v] = -1;
    return sweep(end);
  };
  const enterFront = (v: number): void => {
    let priority = -levels[v] * weights[v];
    inFront[v] = 1;
    for (let e = starts[v], end = starts[v + 1]; e < end; e++) {
      const u = neighbors[e];
      if (inFront[u]) heap.raise(u, FRONT_WEIGHT * weights[v]);
      else priority -= FRONT_WEIGHT * weights[u];
    }
    if (!held[v]) heap.push(v, priority);
  };

  let count = 0;
  for (let seed = 0; seed < size; seed++) {
    if (levels[seed] >= 0) continue;
    enterFront(turn(turn(sweep(seed)))[0]);
    while (heap.size > 0) {
      const v = order[count++] = heap.pop();
      for (let e = starts[v]; e < starts[v + 1]; e++) {
        if (!inFront[neighbors[e]]) enterFront(neighbors[e]);
      }
    }
  }
  for (let v = 0; v < size; v++) if (held[v]) order[count++] = v;
  return order;
}
