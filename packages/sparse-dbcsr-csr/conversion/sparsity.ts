import { scalarWidth } from "@fermikit/kernels";
import type { DistributedCsr } from "../csr/mod.ts";
import { BlockMatrix } from "../matrix/block_matrix.ts";
import { forDiagonalBlocks } from "../storage/storage.ts";
import { plain } from "../transform/convert.ts";

/** How full a matrix is, and how evenly it is spread. */
export interface SparsitySummary {
  /** The number of rows. */
  readonly rows: number;
  /** The number of columns. */
  readonly columns: number;
  /** The entries in its pattern, in both triangles, stored zeros included. */
  readonly entries: number;
  /** Their share of all entries, from 0 to 1. */
  readonly filling: number;
  /** The entries that each rank stores. */
  readonly storedByRank: readonly number[];
}

/** The sparsity of a block-sparse or a CSR matrix, on all ranks. */
export function sparsitySummary(A: BlockMatrix | DistributedCsr): SparsitySummary {
  const { rows, columns, communicator, stored, entries } = A instanceof BlockMatrix
    ? countBlocks(plain(A))
    : countCsr(A);
  const total = communicator.allReduceNumber(entries, "sum");
  const filling = total / Math.max(1, rows * columns);
  return {
    rows,
    columns,
    entries: total,
    filling,
    storedByRank: communicator.allGatherValue(stored),
  };
}

function countCsr({ communicator, rowOffsets, local }: DistributedCsr) {
  const stored = local.columnIndices.length;
  return {
    rows: rowOffsets.at(-1)!,
    columns: local.columns,
    communicator,
    stored,
    entries: stored,
  };
}

function countBlocks({ rows, columns, layout, storage, scalar, symmetry }: BlockMatrix) {
  const stored = storage.values.length / scalarWidth(scalar);
  let entries = stored;
  if (symmetry !== "general") {
    entries *= 2;
    forDiagonalBlocks(storage, (i) => entries -= layout.rows.sizes[i] ** 2);
  }
  return { rows, columns, communicator: layout.grid.communicator, stored, entries };
}
