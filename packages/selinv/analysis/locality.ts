// Clusters of nearby rows from the pattern alone, by recursive bisection along a coordinate that
// is made of distances in the graph.

import type { CsrPattern } from "@fermikit/sparse-dbcsr-csr/csr";
import { type Graph, identityOrder } from "./_graph.ts";
import { checkCount } from "./_options.ts";
import { compress, expandOrder } from "./compression.ts";
import type { RowGroups } from "./types.ts";

/**
 * Orders the rows so that coupled ones lie close together, and cuts them into compact clusters.
 * Rows of equal pattern stay in one cluster, unless they alone are too many.
 *
 * @param pattern A square, symmetric pattern.
 * @param options `blockSize` is the most rows in a cluster (default 32).
 * @returns The clusters. Their `rows` are the order.
 */
export function localityOrder(
  pattern: CsrPattern,
  options: { readonly blockSize?: number } = {},
): RowGroups {
  const { blockSize = 32 } = options;
  checkCount("blockSize", blockSize);
  const { graph, groups } = compress(pattern), { weights } = graph;
  const vertices = identityOrder(graph.size), ruler = new Ruler(graph);
  const starts = [0], parts = graph.size > 0 ? [vertices] : [];
  for (let part = parts.pop(); part; part = parts.pop()) {
    const rows = part.reduce((sum, v) => sum + weights[v], 0), blocks = Math.ceil(rows / blockSize);
    if (blocks === 1 || part.length === 1) {
      const first = starts.at(-1)!;
      for (let k = 1; k <= blocks; k++) starts.push(first + Math.round(rows * k / blocks));
      continue;
    }
    ruler.sortAlongAxis(part);
    // The first side takes whole blocks, so that few end up partly filled.
    let middle = 1, room = (blocks >> 1) * blockSize - weights[part[0]];
    while (middle < part.length - 1 && (room -= weights[part[middle]]) >= 0) middle++;
    parts.push(part.subarray(middle), part.subarray(0, middle));
  }
  const rows = expandOrder(groups, vertices);
  return { count: starts.length - 1, starts: Int32Array.from(starts), rows };
}

/** Measures distances within parts of a graph. */
class Ruler {
  readonly #graph: Graph;
  readonly #levels: Int32Array;
  /** The search that last reached each vertex, and the search that it is a member of. */
  readonly #reachedBy: Int32Array;
  readonly #memberOf: Int32Array;
  readonly #queue: Int32Array;
  readonly #distances: Float64Array;
  readonly #coordinates: Float64Array;
  #search = 0;

  constructor(graph: Graph) {
    const { size } = this.#graph = graph;
    this.#levels = new Int32Array(size);
    this.#reachedBy = new Int32Array(size);
    this.#memberOf = new Int32Array(size);
    this.#queue = new Int32Array(size);
    this.#distances = new Float64Array(size);
    this.#coordinates = new Float64Array(size);
  }

  /** Sorts a part from the end near its first vertex to the other end. */
  sortAlongAxis(part: Int32Array): void {
    const distances = this.#distances, coordinates = this.#coordinates;
    const far = this.#measure(part, part[0]), near = this.#measure(part, far);
    for (const v of part) coordinates[v] = -distances[v];
    this.#measure(part, near);
    for (const v of part) coordinates[v] += distances[v];
    part.sort((u, v) => coordinates[u] - coordinates[v] || u - v);
  }

  /**
   * Sets each member's distance from the source, and returns the farthest. A distance is the mean
   * level of the neighbors, those outside included, which tells apart the members of a clique.
   */
  #measure(part: Int32Array, source: number): number {
    const { starts, neighbors } = this.#graph, search = ++this.#search;
    const levels = this.#levels, reachedBy = this.#reachedBy, queue = this.#queue;
    const distances = this.#distances, memberOf = this.#memberOf;
    for (let k = 0; k < part.length; k++) memberOf[part[k]] = search;
    let farthest = source;
    for (let head = 0, tail = 0, unreached = 0; head < part.length; head++) {
      if (head === tail) {
        // Another component goes on where the last one ended.
        while (reachedBy[part[unreached]] === search) unreached++;
        const next = queue[tail++] = head === 0 ? source : part[unreached];
        levels[next] = head === 0 ? 0 : levels[queue[head - 1]] + 2;
        reachedBy[next] = search;
      }
      const v = queue[head];
      let sum = levels[v];
      for (let e = starts[v], end = starts[v + 1]; e < end; e++) {
        const u = neighbors[e];
        if (reachedBy[u] !== search) {
          reachedBy[u] = search;
          levels[u] = levels[v] + 1;
          if (memberOf[u] === search) queue[tail++] = u;
        }
        sum += levels[u];
      }
      distances[v] = sum / (starts[v + 1] - starts[v] + 1);
      if (distances[v] > distances[farthest]) farthest = v;
    }
    return farthest;
  }
}
