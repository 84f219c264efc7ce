import type { Tree } from "./_types.ts";

/** The owner of a supernode that is spread over all ranks. */
export const SHARED = -1;

/** A flop in a shared front costs this much more, for messages and waiting. */
const SHARING_PENALTY = 1.2;
/** Handling an entry of a front costs as much as eliminating this many variables from it. */
const ENTRY_COST = 12;

/**
 * The rank that owns each supernode, or `SHARED`.
 *
 * As proposed by Geist and Ng, the heaviest subtree loses its root to the shared top of the tree,
 * again and again, and the subtrees are dealt out heaviest first. The cut that promises to finish
 * soonest is kept.
 */
export function assignSubtrees(tree: Tree, ranks: number): Int32Array {
  const { parents } = tree, count = parents.length;
  const owners = new Int32Array(count);
  if (ranks === 1) return owners;

  const own = Float64Array.from(parents, (_, s) => work(tree, s)), below = own.slice();
  const children = Array.from(parents, (): number[] => []), layer: number[] = [];
  parents.forEach((parent, s) => {
    (parent < 0 ? layer : children[parent]).push(s);
    if (parent >= 0) below[parent] += below[s];
  });
  const total = layer.reduce((sum, s) => sum + below[s], 0);

  let best = { time: Infinity, roots: layer, dealt: layer }, shared = 0;
  for (;;) {
    layer.sort((s, t) => below[t] - below[s] || s - t);
    const loads = new Array<number>(ranks).fill(0);
    const dealt = layer.map((s) => {
      const idlest = loads.indexOf(Math.min(...loads));
      loads[idlest] += below[s];
      return idlest;
    });
    const time = Math.max(...loads) + SHARING_PENALTY * shared / ranks;
    if (time < best.time) best = { time, roots: layer.slice(), dealt };
    if (layer.length === 0 || below[layer[0]] < total / (32 * ranks)) break;
    const heaviest = layer.shift()!;
    shared += own[heaviest];
    for (const child of children[heaviest]) layer.push(child);
  }

  owners.fill(SHARED);
  best.roots.forEach((s, k) => owners[s] = best.dealt[k]);
  for (let s = count - 1; s >= 0; s--) {
    if (parents[s] >= 0 && owners[parents[s]] !== SHARED) owners[s] = owners[parents[s]];
  }
  return owners;
}

function work({ columnStarts, rowStarts }: Tree, s: number): number {
  const below = rowStarts[s + 1] - rowStarts[s];
  const order = columnStarts[s + 1] - columnStarts[s] + below;
  return (order ** 3 - below ** 3) / 3 + ENTRY_COST * order ** 2;
}
