/**
 * Conversions between block-sparse matrices and the block-cyclic dense ones of
 * `@fermikit/dense-fm`. Blocks go straight from owner to owner.
 *
 * ```ts
 * import { BlockLayout, BlockMatrix } from "@fermikit/sparse-dbcsr-csr";
 * import { blocksFromDense, blocksToDense } from "@fermikit/sparse-dbcsr-csr/dense";
 * import { assertEquals } from "@std/assert";
 *
 * const dense = blocksToDense(BlockMatrix.identity(new BlockLayout([2, 1])));
 * assertEquals(dense.get(2, 2).re, 1);
 * assertEquals(blocksFromDense(dense, new BlockLayout([1, 1, 1])).blockCount, 3);
 * ```
 *
 * @module
 */

import { DenseMatrix, type IndexMap, type MatrixOptions } from "@fermikit/dense-fm";
import { runEnd } from "@fermikit/dense-fm/internal";
import { scalarWidth } from "@fermikit/kernels";
import { checkThreshold, filterBlocks } from "../algebra/truncate.ts";
import { BlockMatrix } from "../matrix/block_matrix.ts";
import { formOf, type Symmetry } from "../matrix/form.ts";
import { type BlockAxis, type BlockLayout, layoutOf } from "../matrix/layout.ts";
import { mirrorDiagonalBlocks } from "../storage/assemble.ts";
import { IndexBuilder } from "../storage/regroup.ts";
import { copyNumbers, selectBlocks, zeroStorage } from "../storage/storage.ts";
import { onBlocks, patternIn, reblock } from "../transform/redistribute.ts";
import { desymmetrize } from "../transform/symmetry.ts";

/** Which blocks a dense matrix gives. */
export interface FromDenseOptions {
  /** Blocks whose Frobenius norm is at most this are left out; by default only zero ones. */
  readonly threshold?: number;
  /** Takes exactly the blocks of this matrix instead, and by default its symmetry. */
  readonly keepPatternOf?: BlockMatrix;
  /** With a symmetry, only the upper triangle is read. General by default. */
  readonly symmetry?: Symmetry;
}

/** A dense copy, by default on the same grid. One that is too large is refused with its size. */
export function blocksToDense(
  A: BlockMatrix,
  options: Omit<MatrixOptions, "scalar"> = {},
): DenseMatrix {
  const { grid = A.layout.grid, precision = A.precision } = options;
  const D = new DenseMatrix(A.rows, A.columns, { ...options, grid, precision, scalar: A.scalar });
  const tiles = reblock(desymmetrize(A), layoutOfDense(D)), { values } = tiles.storage;
  forColumns(tiles, D, (inBlocks, inDense, length) => {
    copyNumbers(values, inBlocks, D.data, inDense, length);
  });
  return D;
}

/** A dense matrix, or a view of one, in the blocks of a layout on any grid of the same ranks. */
export function blocksFromDense(
  D: DenseMatrix,
  layout: BlockLayout,
  options: FromDenseOptions = {},
): BlockMatrix {
  const { threshold = 0, keepPatternOf, symmetry = keepPatternOf?.symmetry } = options;
  checkThreshold("filter", threshold);
  const { scalar, precision } = D, form = formOf(layout, { scalar, precision, symmetry });
  const general = form.symmetry === "general", { storage: whole } = reblock(tilesOf(D), layout);
  const stored = selectBlocks(whole, (_, i, j) => general || i <= j, true);
  const A = new BlockMatrix(form, mirrorDiagonalBlocks(form, stored));
  return keepPatternOf ? onBlocks(A, patternIn(form, keepPatternOf)) : filterBlocks(A, threshold);
}

/** The layout whose blocks are the runs of rows and columns that one rank holds. */
function layoutOfDense({ rowMap, columnMap, grid }: DenseMatrix): BlockLayout {
  const axis = (map: IndexMap): Omit<BlockAxis, "offsets"> => {
    const starts: number[] = [],
      end = (start: number) => Math.min(runEnd(map, start), start + LONGEST_RUN);
    for (let start = 0; start < map.size; start = end(start)) starts.push(start);
    return {
      sizes: Int32Array.from(starts, (start) => end(start) - start),
      owners: Int32Array.from(starts, (start) => map.owner(start)),
    };
  };
  return layoutOf(axis(rowMap), axis(columnMap), grid);
}

/** Longer runs are cut, so that the zeros of a sparse matrix do not travel. */
const LONGEST_RUN = 128;

function tilesOf(D: DenseMatrix): BlockMatrix {
  const layout = layoutOfDense(D),
    { rows, columns, grid } = layout,
    builder = new IndexBuilder(layout);
  for (const rowOwner of rows.owners) {
    if (rowOwner === grid.row) {
      columns.owners.forEach((owner, j) => owner === grid.column && builder.add(j));
    }
    builder.endRow();
  }
  const form = formOf(layout, { scalar: D.scalar, precision: D.precision });
  const tiles = new BlockMatrix(form, zeroStorage(form, builder.finish()));
  forColumns(tiles, D, (inBlocks, inDense, length) => {
    copyNumbers(D.data, inDense, tiles.storage.values, inBlocks, length);
  });
  return tiles;
}

/** Visits each column of each tile, with its place in the two arrays. */
function forColumns(
  { layout: { rows, columns }, storage }: BlockMatrix,
  D: DenseMatrix,
  visit: (inBlocks: number, inDense: number, length: number) => void,
): void {
  const width = scalarWidth(D.scalar);
  rows.sizes.forEach((m, i) => {
    for (let b = storage.rowStarts[i]; b < storage.rowStarts[i + 1]; b++) {
      const j = storage.blockColumns[b], left = D.columnMap.toLocal(columns.offsets[j]);
      const corner = D.offset + D.rowMap.toLocal(rows.offsets[i]) + left * D.stride;
      for (let c = 0; c < columns.sizes[j]; c++) {
        visit(storage.offsets[b] + width * m * c, width * (corner + c * D.stride), width * m);
      }
    }
  });
}
