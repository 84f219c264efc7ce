import type { Supernodes } from "./_amalgamation.ts";
import { type Graph, invertOrder } from "./_graph.ts";

/** For each supernode s, the indices from `starts[s]` to before `ends[s]`. */
export interface RowLists {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly indices: Int32Array;
}

/** The index of the range that holds each item, from the ranges' starts. */
export function rangeOfEach(starts: Int32Array): Int32Array {
  const count = starts.length - 1, ranges = new Int32Array(starts[count]);
  for (let s = 0; s < count; s++) {
    for (let k = starts[s]; k < starts[s + 1]; k++) ranges[k] = s;
  }
  return ranges;
}

/**
 * Lists what lies below each supernode, rising. The vertex at position k is written as the indices
 * from `spans[k]` to before `spans[k + 1]`. It appears in every supernode on the way up to it from
 * one of its earlier neighbors.
 */
export function fillRowLists(
  graph: Graph,
  supernodes: Supernodes,
  spans: Int32Array,
  lists: RowLists,
): void {
  const { size, starts, neighbors } = graph, { order, parents } = supernodes;
  const { ends, indices } = lists;
  const position = invertOrder(order), supernodeAt = rangeOfEach(supernodes.starts);
  const reachedBy = new Int32Array(parents.length).fill(-1);
  ends.set(lists.starts.subarray(0, parents.length));
  for (let k = 0; k < size; k++) {
    const v = order[k], own = supernodeAt[k], first = spans[k], last = spans[k + 1];
    for (let e = starts[v], end = starts[v + 1]; e < end; e++) {
      let s = supernodeAt[position[neighbors[e]]];
      for (; s < own && reachedBy[s] !== k; s = parents[s]) {
        reachedBy[s] = k;
        for (let row = first; row < last; row++) indices[ends[s]++] = row;
      }
    }
  }
}
