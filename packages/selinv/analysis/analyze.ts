import { serialCommunicator } from "@fermikit/blacs-grid";
import type { CsrPattern } from "@fermikit/sparse-dbcsr-csr/csr";
import { amalgamate } from "./_amalgamation.ts";
import { eliminationTree } from "./_elimination_tree.ts";
import { layOut } from "./_layout.ts";
import { checkOptions } from "./_options.ts";
import { chooseOrdering, type Ordering } from "./_ordering.ts";
import { renumberForCache } from "./_renumbering.ts";
import { compress, type CompressedGraph } from "./compression.ts";
import type { Analysis, AnalyzeOptions } from "./types.ts";

/**
 * Orders the rows of a pattern so that its factor stays sparse, and finds the factor's supernodes.
 * One analysis serves every matrix on the pattern. Equal arguments give equal results.
 *
 * @param pattern A square, symmetric pattern. Its diagonal counts as present.
 * @param options The ordering, and how supernodes are shaped.
 * @returns The permutation and the structure of the factor.
 *
 * @example The hub of a star goes last, so that nothing fills in
 * ```ts
 * import { analyze } from "@fermikit/selinv";
 * import { csrFromDense } from "@fermikit/sparse-dbcsr-csr/csr";
 * import { assertEquals } from "@std/assert";
 *
 * const star = csrFromDense([[4, 1, 1, 1], [1, 4, 0, 0], [1, 0, 4, 0], [1, 0, 0, 4]]);
 * const exact = { amalgamation: { maxPadding: 0 } };
 * assertEquals(analyze(star, exact).factorNonzeros, 7);
 * assertEquals(analyze(star, { ...exact, ordering: "natural" }).factorNonzeros, 10);
 * ```
 */
export function analyze(pattern: CsrPattern, options: AnalyzeOptions = {}): Analysis {
  const { ordering = "auto", ranksPerPole = 1, maxWidth = Infinity, amalgamation = {} } = options;
  const { communicator = serialCommunicator(), onProgress, signal } = options;
  checkOptions(pattern.rows, options);
  const compressed = ordering === "natural"
    ? compress(pattern)
    : renumberForCache(compress(pattern));
  onProgress?.({ stage: "analysis", done: 1, total: 3 });
  const { name, tree } = typeof ordering === "string"
    ? chooseOrdering(compressed.graph, ordering, { communicator, ranksPerPole, signal })
    : followOrder(compressed, ordering);
  onProgress?.({ stage: "analysis", done: 2, total: 3 });
  if (communicator.size === 1) signal?.throwIfAborted();
  const layout = layOut(compressed, amalgamate(tree, amalgamation, ranksPerPole), maxWidth);
  onProgress?.({ stage: "analysis", done: 3, total: 3 });
  return { ordering: name, ...layout };
}

/** Each group of equal rows goes where its first row is, which adds no fill. */
function followOrder({ graph, vertexOf }: CompressedGraph, rows: ArrayLike<number>): Ordering {
  const order = new Int32Array(graph.size), placed = new Uint8Array(graph.size);
  for (let k = 0, count = 0; k < rows.length; k++) {
    const v = vertexOf[rows[k]];
    if (!placed[v]) order[count++] = v;
    placed[v] = 1;
  }
  return { name: "given", tree: eliminationTree(graph, order) };
}
