import { tileStarts } from "./_fronts.ts";
import type { Tree } from "./_types.ts";

/** A tree whose supernodes are cut into chains of tiles, in postorder. */
export interface TileTree {
  readonly tree: Tree;
  readonly parents: Int32Array;
  /** The tile of each variable. */
  readonly tileOf: Int32Array;
  /** Lists of the variables that join the front at each tile. */
  readonly joining: readonly (readonly Int32Array[])[];
}

/** New tiles for the variables: the rejected go one up, unless their own tile gets partners. */
export function raiseVariables({ parents, tileOf }: TileTree, rejected: Int32Array): Int32Array {
  const raised = tileOf.slice(), receives = new Uint8Array(parents.length);
  for (const i of rejected.toSorted()) {
    const parent = parents[tileOf[i]];
    if (parent >= 0 && !receives[tileOf[i]]) receives[raised[i] = parent] = 1;
  }
  return raised;
}

/**
 * The tree in which each variable is eliminated in the given tile, its own or an ancestor. Each
 * supernode is one tile, to be pivoted as a whole.
 */
export function delayVariables({ tree, parents, joining }: TileTree, tileOf: Int32Array): Tree {
  const { size } = tree, coupled = joining.map((lists) => lists.slice());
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
export function cutIntoTiles(tree: Tree, blockSize: number): TileTree {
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
  return { tree, parents, tileOf, joining: coupled };
}
