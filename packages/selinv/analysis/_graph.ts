// Long loops end their functions here: V8 compiles a loop while it runs, and throws that code away
// on reaching statements that have not run yet. An analysis is mostly over before it is warm.

import { largeArray } from "@fermikit/kernels/internal";

/** An undirected graph without loops, whose vertices stand for one or more rows each. */
export interface Graph {
  readonly size: number;
  /** The neighbors of v are `neighbors[starts[v]]` up to before `neighbors[starts[v + 1]]`. */
  readonly starts: Int32Array;
  readonly neighbors: Int32Array;
  /** The number of rows of each vertex. */
  readonly weights: Int32Array;
}

/** 0, 1, …, size − 1. */
export function identityOrder(size: number): Int32Array {
  const order = new Int32Array(size);
  for (let k = 0; k < size; k++) order[k] = k;
  return order;
}

/** The position of each item in an order. */
export function invertOrder(order: Int32Array): Int32Array {
  const position = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) position[order[k]] = k;
  return position;
}

/** `values[indices[k]]` for each k. */
export function pick(values: Int32Array, indices: Int32Array): Int32Array {
  const picked = new Int32Array(indices.length);
  for (let k = 0; k < indices.length; k++) picked[k] = values[indices[k]];
  return picked;
}

/** 0, then the sum of the first one, two, … of the values. */
export function runningSums(values: Int32Array): Int32Array {
  const sums = new Int32Array(values.length + 1);
  for (let k = 0; k < values.length; k++) sums[k + 1] = sums[k] + values[k];
  return sums;
}

/** Sorts the indices of `keys`, which lie below `count`, by key and then by index. */
export function groupByKey(
  keys: Int32Array,
  count: number,
): { starts: Int32Array; members: Int32Array } {
  const starts = runningSums(countKeys(keys, count));
  return { starts, members: placeByKey(keys, starts.slice()) };
}

function countKeys(keys: Int32Array, count: number): Int32Array {
  const counts = new Int32Array(count);
  for (let k = 0; k < keys.length; k++) counts[keys[k]]++;
  return counts;
}

function placeByKey(keys: Int32Array, next: Int32Array): Int32Array {
  const members = new Int32Array(keys.length);
  for (let k = 0; k < keys.length; k++) members[next[keys[k]]++] = k;
  return members;
}

/**
 * Breadth-first search from `queue[head]` up to before `queue[tail]`, whose levels are set, through
 * the vertices of negative level. Appends them to the queue, and returns its new end.
 */
export function spreadLevels(
  graph: Graph,
  levels: Int32Array,
  queue: Int32Array,
  head: number,
  tail: number,
): number {
  const { starts, neighbors } = graph;
  while (head < tail) {
    const v = queue[head++], level = levels[v] + 1;
    for (let e = starts[v], end = starts[v + 1]; e < end; e++) {
      const u = neighbors[e];
      if (levels[u] < 0) {
        levels[u] = level;
        queue[tail++] = u;
      }
    }
  }
  return tail;
}

/** Distances in a graph, and the vertices that have one, nearest first. */
export interface Sweep {
  /** −1 for a vertex that was not reached. */
  readonly levels: Int32Array;
  readonly reached: Int32Array;
}

/** The distances from the nearest of some vertices. */
export function sweepFrom(graph: Graph, sources: ArrayLike<number>): Sweep {
  const levels = new Int32Array(graph.size).fill(-1), queue = new Int32Array(graph.size);
  for (let k = 0; k < sources.length; k++) levels[queue[k] = sources[k]] = 0;
  const count = spreadLevels(graph, levels, queue, 0, sources.length);
  return { levels, reached: queue.subarray(0, count) };
}

/** The vertices that a sweep reached last. */
export function farthest({ levels, reached }: Sweep): Int32Array {
  let first = reached.length - 1;
  while (first > 0 && levels[reached[first - 1]] === levels[reached[first]]) first--;
  return reached.subarray(first);
}

/** The first of these vertices that has the fewest neighbors. */
export function leastConnected({ starts }: Graph, vertices: Int32Array): number {
  let best = vertices[0];
  for (let k = 1; k < vertices.length; k++) {
    const v = vertices[k];
    if (starts[v + 1] - starts[v] < starts[best + 1] - starts[best]) best = v;
  }
  return best;
}

/** The graph on some vertices, numbered as they are listed. `localOf` holds −1, and is left so. */
export function inducedSubgraph(graph: Graph, vertices: Int32Array, localOf: Int32Array): Graph {
  const size = vertices.length, starts = new Int32Array(size + 1);
  const neighbors = largeArray(Int32Array, numberVertices(graph, vertices, localOf));
  copyEdges(graph, vertices, localOf, starts, neighbors);
  forget(vertices, localOf);
  return { size, starts, neighbors, weights: pick(graph.weights, vertices) };
}

function numberVertices({ starts }: Graph, vertices: Int32Array, localOf: Int32Array): number {
  let edges = 0;
  for (let k = 0; k < vertices.length; k++) {
    localOf[vertices[k]] = k;
    edges += starts[vertices[k] + 1] - starts[vertices[k]];
  }
  return edges;
}

function copyEdges(
  { starts, neighbors }: Graph,
  vertices: Int32Array,
  localOf: Int32Array,
  localStarts: Int32Array,
  localNeighbors: Int32Array,
): void {
  for (let k = 0, edges = 0; k < vertices.length; k++) {
    for (let e = starts[vertices[k]], end = starts[vertices[k] + 1]; e < end; e++) {
      const u = localOf[neighbors[e]];
      if (u >= 0) localNeighbors[edges++] = u;
    }
    localStarts[k + 1] = edges;
  }
}

function forget(vertices: Int32Array, localOf: Int32Array): void {
  for (let k = 0; k < vertices.length; k++) localOf[vertices[k]] = -1;
}
