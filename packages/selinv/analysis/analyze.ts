import type { CsrPattern } from "@fermikit/sparse-dbcsr-csr/csr";
import { amalgamate, DEFAULT_AMALGAMATION } from "./_amalgamation.ts";
import { eliminationTree } from "./_elimination_tree.ts";
import { identityOrder } from "./_graph.ts";
import { layOut } from "./_layout.ts";
import { minimumDegreeOrder } from "./_minimum_degree.ts";
import { compress } from "./compression.ts";
import type { Analysis, AnalyzeOptions } from "./types.ts";

/** Orders a symmetric pattern and finds the supernodes of its factor. */
export function analyze(pattern: CsrPattern, options: AnalyzeOptions = {}): Analysis {
  const compressed = compress(pattern), { graph } = compressed;
  const ordering = options.ordering === "natural" ? "natural" : "minimum-degree";
  const order = ordering === "natural" ? identityOrder(graph.size) : minimumDegreeOrder(graph);
  const rule = { ...DEFAULT_AMALGAMATION, ...options.amalgamation };
  const supernodes = amalgamate(eliminationTree(graph, order), rule);
  return { ordering, ...layOut(compressed, supernodes, options.maxWidth ?? Infinity) };
}
