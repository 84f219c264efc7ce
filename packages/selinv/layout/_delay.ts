import { tileStarts } from "./_fronts.ts";
import type { Tree } from "./_types.ts";

/**
 * The tree in which variables without a stable pivot are eliminated later, `climb` tiles closer to
 * the root, where they can pair up with others. Each of its supernodes is one tile, to be pivoted
 * as a whole. Undefined if all the variables are at a root already.
 */
export function delayVariables(
  tree: Tree,
  blockSize: number,
  variables: Int32Array,
  climb: number,
): Tree | undefined {
  const { size } = tree;
  const { parents, tileOf, coupled } = cutIntoTiles(tree, blockSize);
  if (variables.every((i) => parents[tileOf[i]] < 0)) return undefined;
  for (const i of variables) {
    for (let k = 0; k < climb && parents[tileOf[i]] >= 0; k++) tileOf[i] = parents[tileOf[i]];
  }

  const columnStarts = new Int32Array(parents.length + 1);
  for (const tile of tileOf) columnStarts[tile + 1]++;
  for (let t = 0; t < parents.length; t++) columnStarts[t + 1] += columnStarts[t];
  const next = columnStarts.slice(), renumbered = tileOf.map((tile) => next[tile]++);
  const inversePermutation = tree.inversePermutation.map((i) => renumbered[i]);
  const permutation = new Int32Array(size);
  inversePermutation.forEach((i, original) => permutation[i] = original);

  // A tile passes on to its parent all that it couples to and does not eliminate.
  const seen = new Int32Array(size).fill(-1), rowStarts = new Int32Array(parents.length + 1);
  const below = coupled.map((lists, t) => {
    const rows: number[] = [];
    for (const list of lists) {
      for (const i of list) {
        if (tileOf[i] > t && seen[i] !== t) rows.push(i);
        seen[i] = t;
      }
    }
    const list = new Int32Array(rows);
    if (parents[t] >= 0) coupled[parents[t]].push(list);
    rowStarts[t + 1] = rowStarts[t] + rows.length;
    return list;
  });
  const rowIndices = new Int32Array(rowStarts[parents.length]);
  below.forEach((rows, t) => rowIndices.set(rows.map((i) => renumbered[i]).sort(), rowStarts[t]));
  return { size, permutation, inversePermutation, columnStarts, parents, rowStarts, rowIndices };
}

/** Turns each supernode into a chain of tiles, of which the first couples to the whole front. */
function cutIntoTiles(tree: Tree, blockSize: number) {
  const { columnStarts, rowStarts, rowIndices } = tree;
  const all = Int32Array.from(tree.permutation.keys()), tileOf = new Int32Array(tree.size);
  const coupled: Int32Array[][] = [], firstTiles = [0];
  for (let s = 0; s < tree.parents.length; s++) {
    const starts = tileStarts(tree, s, blockSize);
    for (let k = 1; k < starts.length; k++) {
      tileOf.fill(firstTiles[s] + k - 1, starts[k - 1], starts[k]);
    }
    coupled.push([
      all.subarray(columnStarts[s], columnStarts[s + 1]),
      rowIndices.subarray(rowStarts[s], rowStarts[s + 1]),
    ]);
    for (let k = 2; k < starts.length; k++) coupled.push([]);
    firstTiles.push(coupled.length);
  }
  const parents = Int32Array.from(coupled, (_, t) => t + 1);
  tree.parents.forEach((parent, s) => {
    parents[firstTiles[s + 1] - 1] = parent < 0 ? -1 : firstTiles[parent];
  });
  return { parents, tileOf, coupled };
}
