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
  const next = new Int32Array(count);
  for (let k = 0; k < keys.length; k++) next[keys[k]]++;
  const starts = runningSums(next);
  next.set(starts.subarray(0, count));
  const members = new Int32Array(keys.length);
  for (let k = 0; k < keys.length; k++) members[next[keys[k]]++] = k;
  return { starts, members };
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
