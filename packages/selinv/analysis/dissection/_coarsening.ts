// Heavy-edge matching (Karypis and Kumar): pairs of tightly linked vertices become one.

import { largeArray } from "@fermikit/kernels/internal";
import type { Graph } from "../_graph.ts";

/** A graph that stands for a finer one. */
export interface CoarseGraph {
  readonly graph: Graph;
  /** How many of the finest edges each edge stands for. */
  readonly edgeWeights: Int32Array;
  /** The vertex here of each vertex of the next finer graph. */
  readonly coarseOf: Int32Array;
}

/** Contracts a matching, for which the vertices choose partners in the order of `visits`. */
export function coarsen(graph: Graph, edgeWeights: Int32Array, visits: Int32Array): CoarseGraph {
  const partners = match(graph, edgeWeights, visits), coarseOf = new Int32Array(graph.size);
  const size = numberPairs(partners, coarseOf);
  return contract(graph, edgeWeights, partners, coarseOf, size);
}

function match(graph: Graph, edgeWeights: Int32Array, visits: Int32Array): Int32Array {
  const { size, starts, neighbors, weights } = graph, partners = new Int32Array(size).fill(-1);
  for (let k = 0; k < size; k++) {
    const v = visits[k];
    if (partners[v] >= 0) continue;
    let partner = v, links = 0, rows = 1;
    for (let e = starts[v], end = starts[v + 1]; e < end; e++) {
      const u = neighbors[e];
      // Links per row, so that heavy vertices do not grow further at the others' expense.
      if (partners[u] < 0 && edgeWeights[e] * rows > links * weights[u]) {
        partner = u, links = edgeWeights[e], rows = weights[u];
      }
    }
    partners[v] = partner;
    partners[partner] = v;
  }
  return partners;
}

function numberPairs(partners: Int32Array, coarseOf: Int32Array): number {
  let count = 0;
  for (let v = 0; v < partners.length; v++) {
    if (partners[v] >= v) coarseOf[v] = coarseOf[partners[v]] = count++;
  }
  return count;
}

function contract(
  fine: Graph,
  fineEdgeWeights: Int32Array,
  partners: Int32Array,
  coarseOf: Int32Array,
  size: number,
): CoarseGraph {
  const { starts: fineStarts, neighbors: fineNeighbors } = fine;
  const capacity = fineStarts[fine.size];
  const starts = new Int32Array(size + 1), weights = new Int32Array(size);
  const neighbors = largeArray(Int32Array, capacity);
  const edgeWeights = largeArray(Int32Array, capacity), edgeTo = new Int32Array(size).fill(-1);
  const coarse = { graph: { size, starts, neighbors, weights }, edgeWeights, coarseOf };
  for (let v = 0, edges = 0; v < partners.length; v++) {
    if (partners[v] < v) continue;
    const c = coarseOf[v], first = edges;
    for (let member = v;; member = partners[v]) {
      weights[c] += fine.weights[member];
      for (let e = fineStarts[member], end = fineStarts[member + 1]; e < end; e++) {
        const u = coarseOf[fineNeighbors[e]];
        if (u === c) continue;
        if (edgeTo[u] < first) neighbors[edgeTo[u] = edges++] = u;
        edgeWeights[edgeTo[u]] += fineEdgeWeights[e];
      }
      if (member === partners[v]) break;
    }
    starts[c + 1] = edges;
  }
  return coarse;
}
