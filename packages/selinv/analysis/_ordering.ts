// The candidate orderings of a graph, and the choice among them.

import { type Communicator, together } from "@fermikit/blacs-grid";
import { bandOrder } from "./_band.ts";
import { type EliminationTree, eliminationTree, panelFlops } from "./_elimination_tree.ts";
import { type Graph, groupByKey, identityOrder, pick } from "./_graph.ts";
import { minimumDegreeOrder } from "./_minimum_degree.ts";
import { dissect, MAX_DEPTH } from "./dissection/dissect.ts";
import type { Analysis, OrderingMethod } from "./types.ts";

/** An ordering that was chosen. */
export interface Ordering {
  readonly name: Analysis["ordering"];
  readonly tree: EliminationTree;
}

interface Candidate {
  readonly name: Analysis["ordering"];
  readonly order: () => Int32Array;
}

interface Context {
  readonly communicator: Communicator;
  readonly ranksPerPole: number;
  readonly signal?: AbortSignal;
}

/** The side of the smallest square of a panel's update that is worth a rank of its own. */
const ROWS_PER_RANK = 256;

/** Collective. The cheapest of the orderings that the method stands for. */
export function chooseOrdering(graph: Graph, method: OrderingMethod, context: Context): Ordering {
  const { communicator, ranksPerPole, signal } = context, { rank, size } = communicator;
  const candidates = listCandidates(graph, method, context);
  if (candidates.length === 1) {
    return { name: candidates[0].name, tree: eliminationTree(graph, candidates[0].order()) };
  }
  const costs = new Float64Array(candidates.length), trees: EliminationTree[] = [];
  together(communicator, () => {
    for (let k = rank; k < candidates.length; k += size) {
      signal?.throwIfAborted();
      trees[k] = eliminationTree(graph, candidates[k].order());
      costs[k] = parallelCost(trees[k], ranksPerPole);
    }
  });
  communicator.allReduce(costs, "sum");
  const best = costs.indexOf(Math.min(...costs));
  return {
    name: candidates[best].name,
    tree: communicator.broadcastValue(trees[best], best % size),
  };
}

function listCandidates(graph: Graph, method: OrderingMethod, context: Context): Candidate[] {
  const band: Candidate = { name: "band", order: () => bandOrder(graph) };
  const degree: Candidate = { name: "minimum-degree", order: () => minimumDegreeOrder(graph) };
  if (method === "natural") return [{ name: method, order: () => identityOrder(graph.size) }];
  if (method === "band") return [band];
  if (method === "minimum-degree") return [degree];

  const { communicator, ranksPerPole, signal } = context;
  const depths = together(communicator, () => dissect(graph, communicator, signal));
  communicator.allReduce(depths, "max");
  const dissected = (maxDepth: number, orderLeaves: typeof bandOrder): Candidate => ({
    name: "nested-dissection",
    order: () => separatorsLast(graph, depths, maxDepth, orderLeaves),
  });
  const candidates = [dissected(MAX_DEPTH, minimumDegreeOrder)];
  if (isWideMesh(graph, depths)) return candidates;
  candidates.push(dissected(MAX_DEPTH, bandOrder));
  // A wire is cut into one piece for each rank, and the pieces are swept.
  if (ranksPerPole > 1) candidates.push(dissected(Math.ceil(Math.log2(ranksPerPole)), bandOrder));
  return method === "auto" ? [...candidates, band, degree] : candidates;
}

/**
 * Whether the top separator is a small part of the graph, yet much wider than a neighborhood. There
 * dissection wins by a margin that grows with the size, and trying the others would double the time.
 */
function isWideMesh({ size, starts }: Graph, depths: Int32Array): boolean {
  let separator = 0;
  for (let v = 0; v < size; v++) if (depths[v] === 1) separator++;
  return separator > Math.max(200, 10 * starts[size] / size) && separator < size / 20;
}

/** Orders the vertices between the separators down to a depth, then those from the bottom up. */
function separatorsLast(
  graph: Graph,
  depths: Int32Array,
  maxDepth: number,
  orderLeaves: (graph: Graph, held: Uint8Array) => Int32Array,
): Int32Array {
  const held = new Uint8Array(graph.size), stages = new Int32Array(graph.size);
  for (let v = 0; v < graph.size; v++) {
    if (depths[v] === 0 || depths[v] > maxDepth) continue;
    held[v] = 1;
    stages[v] = maxDepth + 1 - depths[v];
  }
  const order = held.includes(0) ? orderLeaves(graph, held) : identityOrder(graph.size);
  return pick(order, groupByKey(pick(stages, order), maxDepth + 1).members);
}

/**
 * Flops per rank, or of the slowest path from a leaf to the root. Ranks that share a panel wait for
 * each other, unlike those on separate branches, so a part of that path counts once more.
 */
function parallelCost({ parents, widths, below }: EliminationTree, ranks: number): number {
  const paths = new Float64Array(parents.length);
  let total = 0, slowest = 0;
  for (let k = 0; k < parents.length; k++) {
    const flops = panelFlops(widths[k], below[k]);
    const sharers = Math.min(ranks, Math.max(1, ((widths[k] + below[k]) / ROWS_PER_RANK) ** 2));
    const path = paths[k] + flops / sharers;
    total += flops;
    slowest = Math.max(slowest, path);
    if (parents[k] >= 0) paths[parents[k]] = Math.max(paths[parents[k]], path);
  }
  return ranks === 1 ? total : Math.max(total / ranks, slowest) + slowest / 10;
}
