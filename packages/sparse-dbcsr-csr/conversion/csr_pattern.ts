// Which rows each rank gets in a conversion to CSR, and which entries these have.

import { scalarWidth } from "@fermikit/kernels";
import type { CsrMatrix, CsrPattern } from "../csr/mod.ts";
import type { BlockMatrix } from "../matrix/block_matrix.ts";
import type { BlockAxis } from "../matrix/layout.ts";
import { sortByKey } from "../storage/batch.ts";
import { blockRowsOf, checkLength } from "../storage/storage.ts";

/**
 * How N rows are shared among P ranks. `"block-rows"` comes close to N / P each without splitting a
 * block. `"ceil"` gives each ⌈N / P⌉ until none are left. `"floor"` gives each ⌊N / P⌋, and the
 * last the rest.
 */
export type RowDistribution = "block-rows" | "ceil" | "floor";

/** The first row of each of `size` ranks and the total, when only the first `ranks` get any. */
export function shareRows(
  { offsets }: BlockAxis,
  distribution: RowDistribution,
  { ranks, size }: { ranks: number; size: number },
): Int32Array {
  const rows = offsets.at(-1)!;
  let block = 0;
  return Int32Array.from({ length: size + 1 }, (_, rank) => {
    if (rank >= ranks) return rows;
    if (distribution === "floor") return rank * Math.floor(rows / ranks);
    if (distribution === "ceil") return Math.min(rows, rank * Math.ceil(rows / ranks));
    while (offsets[block] + offsets[block + 1] < 2 * rank * rows / ranks) block++;
    return offsets[block];
  });
}

/** My rows of the pattern of all entries of all blocks, in both triangles. Collective. */
export function patternOfBlocks(A: BlockMatrix, rowOffsets: Int32Array): CsrPattern {
  const { rows, columns, grid: { communicator } } = A.layout;
  const { blockColumns, starts } = blocksInMyRows(A, rowOffsets);
  const top = rowOffsets[communicator.rank], bottom = rowOffsets[communicator.rank + 1];
  const rowStarts = new Int32Array(bottom - top + 1);
  const forMyBlockRows = (visit: (i: number, first: number, end: number) => void): void =>
    rows.sizes.forEach((_, i) => {
      const first = Math.max(top, rows.offsets[i]), end = Math.min(bottom, rows.offsets[i + 1]);
      if (first < end) visit(i, first - top, end - top);
    });

  let total = 0;
  forMyBlockRows((i, first, end) => {
    let length = 0;
    for (let b = starts[i]; b < starts[i + 1]; b++) length += columns.sizes[blockColumns[b]];
    for (let r = first; r < end; r++) rowStarts[r + 1] = total += length;
  });
  checkLength(2 * communicator.allReduceNumber(total, "max"));
  const columnIndices = new Int32Array(total);
  forMyBlockRows((i, first, end) => {
    let k = rowStarts[first];
    for (let b = starts[i]; b < starts[i + 1]; b++) {
      const j = blockColumns[b];
      for (let c = columns.offsets[j]; c < columns.offsets[j + 1]; c++) columnIndices[k++] = c;
    }
    for (let r = first + 1; r < end; r++) {
      columnIndices.copyWithin(rowStarts[r], rowStarts[first], k);
    }
  });
  return { rows: bottom - top, columns: A.columns, rowStarts, columnIndices };
}

/** The pattern of the entries that are not zero. */
export function nonzeroPattern(A: CsrMatrix): CsrPattern {
  const width = scalarWidth(A.scalar), rowStarts = new Int32Array(A.rows + 1);
  const kept = new Int32Array(A.columnIndices.length);
  for (let r = 0, count = 0; r < A.rows; rowStarts[++r] = count) {
    for (let k = A.rowStarts[r]; k < A.rowStarts[r + 1]; k++) {
      if (A.values[width * k] !== 0 || A.values[width * k + width - 1] !== 0) {
        kept[count++] = A.columnIndices[k];
      }
    }
  }
  const columnIndices = kept.slice(0, rowStarts[A.rows]);
  return { rows: A.rows, columns: A.columns, rowStarts, columnIndices };
}

/** Tells each rank of the blocks that reach into its rows, and sorts those that arrive. */
function blocksInMyRows(A: BlockMatrix, rowOffsets: Int32Array) {
  const { rows, columns, grid: { communicator } } = A.layout;
  const firstRank = new Int32Array(rows.sizes.length);
  for (let i = 0, rank = 0; i < firstRank.length; firstRank[i++] = rank) {
    while (rowOffsets[rank + 1] <= rows.offsets[i]) rank++;
  }
  const lists = Array.from({ length: communicator.size }, (): number[] => []);
  const tell = (i: number, j: number): void => {
    for (let rank = firstRank[i]; rowOffsets[rank] < rows.offsets[i + 1]; rank++) {
      lists[rank].push(i, j);
    }
  };
  blockRowsOf(A.storage).forEach((i, b) => {
    const j = A.storage.blockColumns[b];
    tell(i, j);
    if (A.symmetry !== "general" && i !== j) tell(j, i);
  });
  const parts = communicator.allToAll(lists.map((list) => Int32Array.from(list)));
  const count = parts.reduce((sum, part) => sum + part.length / 2, 0);
  const blockRows = new Int32Array(count), blockColumns = new Int32Array(count);
  let b = 0;
  for (const part of parts) {
    for (let k = 0; k < part.length; b++) blockRows[b] = part[k++], blockColumns[b] = part[k++];
  }
  const byColumn = sortByKey(blockColumns, columns.sizes.length).order;
  const { order, starts } = sortByKey(blockRows, rows.sizes.length, byColumn);
  return { blockColumns: order.map((item) => blockColumns[item]), starts };
}
