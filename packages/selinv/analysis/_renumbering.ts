import {
  type Graph,
  inducedSubgraph,
  invertOrder,
  pick,
  runningSums,
  spreadLevels,
} from "./_graph.ts";
import { type CompressedGraph, expandOrder } from "./compression.ts";

/** A graph with fewer vertices stays in the cache in any numbering. */
const CACHED_SIZE = 100_000;

/** Renumbers a large graph breadth first if neighbors lie far apart, as in shuffled input. */
export function renumberForCache(compressed: CompressedGraph): CompressedGraph {
  const { graph, groups, vertexOf } = compressed;
  if (graph.size < CACHED_SIZE || !isScattered(graph)) return compressed;
  const order = breadthFirstOrder(graph);
  const renumbered = inducedSubgraph(graph, order, new Int32Array(graph.size));
  const starts = runningSums(renumbered.weights);
  return {
    graph: renumbered,
    groups: { count: graph.size, starts, rows: expandOrder(groups, order) },
    vertexOf: pick(invertOrder(order), vertexOf),
  };
}

/** Whether most of a sample of vertices have a neighbor a tenth of the graph away. */
function isScattered({ size, starts, neighbors }: Graph): boolean {
  let scattered = 0;
  for (let sample = 0; sample < 100; sample++) {
    const v = Math.floor(size * sample / 100);
    const list = neighbors.subarray(starts[v], starts[v + 1]);
    if (list.some((u) => Math.abs(u - v) > size / 10)) scattered++;
  }
  return scattered > 50;
}

function breadthFirstOrder(graph: Graph): Int32Array {
  const levels = new Int32Array(graph.size).fill(-1), order = new Int32Array(graph.size);
  for (let v = 0, count = 0; count < graph.size; v++) {
    if (levels[v] >= 0) continue;
    levels[order[count] = v] = 0;
    count = spreadLevels(graph, levels, order, count, count + 1);
  }
  return order;
}
