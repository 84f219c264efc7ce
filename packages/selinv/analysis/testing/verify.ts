import { assert, assertEquals } from "@std/assert";
import type { CsrPattern } from "@fermikit/sparse-dbcsr-csr/csr";
import type { Analysis } from "../types.ts";

/** The rows below the diagonal in each column of L, by plain elimination. */
export function eliminate(pattern: CsrPattern, permutation: ArrayLike<number>): Set<number>[] {
  const { rows, rowStarts, columnIndices } = pattern, position = new Int32Array(rows);
  for (let k = 0; k < rows; k++) position[permutation[k]] = k;
  const columns = Array.from({ length: rows }, () => new Set<number>());
  columns.forEach((column, k) => {
    for (let e = rowStarts[permutation[k]]; e < rowStarts[permutation[k] + 1]; e++) {
      if (position[columnIndices[e]] > k) column.add(position[columnIndices[e]]);
    }
    const parent = Math.min(...column);
    for (const row of column) if (row !== parent) columns[parent].add(row);
  });
  return columns;
}

/** The entries of L with its diagonal. */
export function exactFill(pattern: CsrPattern, permutation: ArrayLike<number>): number {
  return eliminate(pattern, permutation).reduce((sum, column) => sum + column.size + 1, 0);
}

/** Checks every promise of an analysis against plain elimination. */
export function assertValidAnalysis(pattern: CsrPattern, analysis: Analysis): void {
  const { size, permutation, columnStarts, rowStarts, parents, supernodeCount } = analysis;
  assertEquals([size, permutation.length], [pattern.rows, pattern.rows]);
  assert(permutation.every((row, k) => analysis.inversePermutation[row] === k), "a permutation");
  assertEquals([columnStarts[0], columnStarts[supernodeCount]], [0, size]);
  const below = (s: number) => analysis.rowIndices.subarray(rowStarts[s], rowStarts[s + 1]);
  const columns = eliminate(pattern, permutation);
  const subtree = new Int32Array(supernodeCount).fill(1);
  const firstDescendant = parents.map((_, s) => s);
  let entries = 0, flops = 0, offset = 0;
  for (let s = 0; s < supernodeCount; s++) {
    const first = columnStarts[s], end = columnStarts[s + 1], rows = below(s), parent = parents[s];
    assert(end > first, "no empty supernode");
    assert(rows.every((row, k) => row > (k ? rows[k - 1] : end - 1) && row < size), "rising rows");
    const stored = new Set(rows);
    for (let j = first; j < end; j++) {
      assert(analysis.supernodeOf[j] === s, "supernodeOf");
      assert([...columns[j]].every((row) => row < end || stored.has(row)), "room for the fill");
      entries += end - j + rows.length;
      flops += (end - j + rows.length) ** 2;
    }
    assert(analysis.panelOffsets[s] === offset, "panelOffsets");
    offset += (end - first) * (end - first + rows.length);
    assert(subtree[s] === s - firstDescendant[s] + 1, "contiguous subtrees");
    assert((parent < 0) === (rows.length === 0), "only roots have no rows below");
    if (parent < 0) continue;
    assert(parent > s, "parents follow children");
    subtree[parent] += subtree[s];
    firstDescendant[parent] = Math.min(firstDescendant[parent], firstDescendant[s]);
    const inherited = new Set(below(parent));
    assert(
      rows.every((row) => analysis.supernodeOf[row] === parent || inherited.has(row)),
      "the parent has the child's rows",
    );
  }
  assertEquals(
    [analysis.factorNonzeros, analysis.flops, analysis.panelOffsets[supernodeCount]],
    [entries, flops, offset],
  );
}
