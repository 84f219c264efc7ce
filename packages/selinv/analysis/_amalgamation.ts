// Relaxed supernodes: children join their parents where a few stored zeros buy larger products.

import {
  type EliminationTree,
  findRoot,
  panelEntries,
  panelFlops,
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
export function amalgamate(
  tree: EliminationTree,
  rule: Partial<Amalgamation>,
  ranksPerPole: number,
): Supernodes {
  const { supernodeFlops = 10_000, updateFlops = 30, entryFlops = 30 } = rule;
  const { parents, below } = tree, size = parents.length;
  const widths = tree.widths.slice(), links = identityOrder(size), tops = identityOrder(size);
  const apart = ranksPerPole > 1 ? mainBranches(tree) : new Uint8Array(size);
  let count = size, zerosLeft = paddingBudget(tree, rule.maxPadding);

  const mergePass = (ratio: number): void => {
    let kept = 0;
    for (let t = 0; t < count; t++) {
      const child = tops[kept++] = tops[t];
      if (parents[child] < 0 || apart[child]) continue;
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

/** A subtree is a main branch if it has this share of all flops, and enough to be worth a rank. */
const BRANCH_SHARE = 1 / 16, BRANCH_FLOPS = 1e7;

/**
 * Marks the main branches that meet another. Merging one into the fork would take its work from the
 * subtree, which one rank does alone, and enlarge the front that is open while the others run.
 */
function mainBranches({ parents, widths, below }: EliminationTree): Uint8Array {
  const size = parents.length, flops = new Float64Array(size), branches = new Int32Array(size);
  let total = 0;
  for (let k = 0; k < size; k++) {
    flops[k] += panelFlops(widths[k], below[k]);
    if (parents[k] >= 0) flops[parents[k]] += flops[k];
    else total += flops[k];
  }
  const least = Math.max(BRANCH_SHARE * total, BRANCH_FLOPS), apart = new Uint8Array(size);
  const isMain = (k: number): boolean => flops[k] >= least && parents[k] >= 0;
  for (let k = 0; k < size; k++) if (isMain(k)) branches[parents[k]]++;
  for (let k = 0; k < size; k++) if (isMain(k) && branches[parents[k]] > 1) apart[k] = 1;
  return apart;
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
