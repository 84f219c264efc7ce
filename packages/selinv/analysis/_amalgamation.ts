// Relaxed supernodes: children join their parents where a few stored zeros buy larger products.

import {
  type EliminationTree,
  findRoot,
  panelEntries,
  postorder,
  renumberParents,
} from "./_elimination_tree.ts";
import { groupByKey, identityOrder, invertOrder, pick } from "./_graph.ts";
import type { Amalgamation } from "./types.ts";

/** Supernodes in postorder, as ranges of a graph's vertices. */
export interface Supernodes {
  /** The graph's vertices, supernode by supernode. */
  readonly order: Int32Array;
  /** Where each supernode starts in `order`, and where the last one ends. */
  readonly starts: Int32Array;
  readonly parents: Int32Array;
  /** The number of matrix rows below each supernode. */
  readonly below: Int32Array;
}

const DEFAULT_PADDING = 0.1;
/** A factor with fewer entries a row is so cheap that its time goes into overhead. */
const FREE_ENTRIES_PER_ROW = 16;

/** Merges are made in passes over the tree, each allowing this ratio of cost to gain. */
const PASSES = [0, ...Array.from({ length: 11 }, (_, k) => 2 ** (k - 10))];

/** Merges the vertices of an elimination tree into supernodes. */
export function amalgamate(tree: EliminationTree, rule: Partial<Amalgamation>): Supernodes {
  const { supernodeFlops = 10_000, updateFlops = 30, entryFlops = 30 } = rule;
  const { parents, below } = tree, size = parents.length;
  const widths = tree.widths.slice(), links = identityOrder(size), tops = identityOrder(size);
  let count = size, zerosLeft = paddingBudget(tree, rule.maxPadding);

  const mergePass = (ratio: number): void => {
    let kept = 0;
    for (let t = 0; t < count; t++) {
      const child = tops[kept++] = tops[t];
      if (parents[child] < 0) continue;
      const parent = findRoot(links, parents[child]), width = widths[child], b = below[child];
      const newRows = widths[parent] + below[parent] - b, zeros = width * newRows;
      const cost = zeros * (2 * b + newRows + width + 1 + entryFlops);
      const gain = supernodeFlops + updateFlops * b * (b + 1) / 2;
      if (cost > ratio * gain || zeros > zerosLeft) continue;
      zerosLeft -= zeros;
      widths[parent] += width;
      links[child] = parent;
      kept--;
    }
    count = kept;
  };
  for (const ratio of PASSES) mergePass(ratio);
  return collect(tree, links, tops.subarray(0, count));
}

function paddingBudget({ widths, below }: EliminationTree, maxPadding?: number): number {
  let entries = 0, rows = 0;
  for (let k = 0; k < widths.length; k++) {
    entries += panelEntries(widths[k], below[k]);
    rows += widths[k];
  }
  if (maxPadding !== undefined) return maxPadding * entries;
  return Math.max(DEFAULT_PADDING * entries, FREE_ENTRIES_PER_ROW * rows - entries);
}

/** Numbers the merged sets, each known by its top vertex, in postorder. */
function collect(tree: EliminationTree, links: Int32Array, tops: Int32Array): Supernodes {
  const setOf = new Int32Array(links.length), parents = pick(tree.parents, tops);
  for (let s = 0; s < tops.length; s++) setOf[tops[s]] = s;
  for (let k = links.length - 1; k >= 0; k--) setOf[k] = setOf[links[k]];
  for (let s = 0; s < tops.length; s++) if (parents[s] >= 0) parents[s] = setOf[parents[s]];
  const visits = postorder(parents);
  const { starts, members } = groupByKey(pick(invertOrder(visits), setOf), tops.length);
  return {
    order: pick(tree.order, members),
    starts,
    parents: renumberParents(parents, visits),
    below: pick(tree.below, pick(tops, visits)),
  };
}
