// The elimination tree (Liu) and the lengths of the columns of L (Gilbert, Ng and Peyton), in
// nearly linear time and without forming L.

import { type Graph, invertOrder, pick } from "./_graph.ts";

/** What an ordering makes of a graph. Vertices are numbered by their position in `order`. */
export interface EliminationTree {
  /** The graph's vertices in a postorder of the tree. */
  readonly order: Int32Array;
  /** The parent of each position; −1 for a root. */
  readonly parents: Int32Array;
  /** The rows of each position. */
  readonly widths: Int32Array;
  /** The rows of L below each position's diagonal block. */
  readonly below: Int32Array;
}

/** Entries of a panel's lower trapezoid. */
export function panelEntries(width: number, below: number): number {
  return width * (width + 1) / 2 + width * below;
}

/** Σ (below + k)² for k = 1 … width: the flops that eliminate a panel. */
export function panelFlops(width: number, below: number): number {
  return width * (below * (below + width + 1) + (width + 1) * (2 * width + 1) / 6);
}

/** Eliminates the vertices in the given order, symbolically. */
export function eliminationTree(graph: Graph, given: Int32Array): EliminationTree {
  const givenParents = findParents(graph, given);
  const visits = postorder(givenParents);
  const order = pick(given, visits), parents = renumberParents(givenParents, visits);
  const widths = pick(graph.weights, order);
  return { order, parents, widths, below: countBelow(graph, order, parents, widths) };
}

/** The nodes of a forest, whose parents follow their children, in postorder. Siblings keep order. */
export function postorder(parents: Int32Array): Int32Array {
  const size = parents.length;
  const sizes = new Int32Array(size).fill(1), ends = new Int32Array(size);
  for (let k = 0; k < size; k++) if (parents[k] >= 0) sizes[parents[k]] += sizes[k];
  const visits = new Int32Array(size);
  for (let k = size - 1, rootEnd = size; k >= 0; k--) {
    const parent = parents[k], end = parent < 0 ? rootEnd : ends[parent];
    if (parent < 0) rootEnd -= sizes[k];
    else ends[parent] -= sizes[k];
    ends[k] = end - 1;
    visits[end - 1] = k;
  }
  return visits;
}

/** The parents of a forest whose node `visits[k]` becomes node k. */
export function renumberParents(parents: Int32Array, visits: Int32Array): Int32Array {
  const position = invertOrder(visits), renumbered = pick(parents, visits);
  for (let k = 0; k < visits.length; k++) {
    if (renumbered[k] >= 0) renumbered[k] = position[renumbered[k]];
  }
  return renumbered;
}

/** The representative of a disjoint set, with path halving. */
export function findRoot(links: Int32Array, node: number): number {
  while (links[node] !== node) node = links[node] = links[links[node]];
  return node;
}

function findParents({ size, starts, neighbors }: Graph, order: Int32Array): Int32Array {
  const position = invertOrder(order);
  const parents = new Int32Array(size).fill(-1), links = new Int32Array(size);
  for (let k = 0; k < size; k++) {
    const v = order[k];
    links[k] = k;
    for (let e = starts[v], end = starts[v + 1]; e < end; e++) {
      const j = position[neighbors[e]];
      if (j > k) continue;
      const root = findRoot(links, j);
      if (root !== k) parents[root] = links[root] = k;
    }
  }
  return parents;
}

/**
 * Row i of L is a subtree with root i. Its weight is added at each leaf, and taken off where two
 * consecutive leaves meet and at the root, so that sums over subtrees count it once.
 */
function countBelow(
  { size, starts, neighbors }: Graph,
  order: Int32Array,
  parents: Int32Array,
  widths: Int32Array,
): Int32Array {
  const position = invertOrder(order);
  const below = new Int32Array(size), links = new Int32Array(size);
  const descendants = new Int32Array(size), lastSeen = new Int32Array(size).fill(-1);
  for (let k = 0; k < size; k++) links[k] = k;
  for (let k = 0; k < size; k++) {
    const v = order[k], first = k - descendants[k];
    for (let e = starts[v], end = starts[v + 1]; e < end; e++) {
      const i = position[neighbors[e]];
      if (i < k) continue;
      const previous = lastSeen[i];
      lastSeen[i] = k;
      if (previous >= first) continue;
      below[k] += widths[i];
      below[previous < 0 ? i : findRoot(links, previous)] -= widths[i];
    }
    const parent = parents[k];
    if (parent < 0) continue;
    links[k] = parent;
    descendants[parent] += descendants[k] + 1;
    below[parent] += below[k];
  }
  return below;
}
