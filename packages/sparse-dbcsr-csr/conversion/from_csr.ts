import { together } from "@fermikit/blacs-grid";
import { scalarWidth } from "@fermikit/kernels";
import { checkCsr, type CsrMatrix, type DistributedCsr } from "../csr/mod.ts";
import { BlockMatrix } from "../matrix/block_matrix.ts";
import { type BlockForm, type BlockMatrixOptions, formOf } from "../matrix/form.ts";
import { type BlockLayout, blockOfIndex } from "../matrix/layout.ts";
import { mirrorDiagonalBlocks } from "../storage/assemble.ts";
import { batchOf } from "../storage/batch.ts";
import { IndexBuilder } from "../storage/regroup.ts";
import { assembleAtOwners } from "../storage/route.ts";
import { type BlockStorage, forRows, zeroStorage } from "../storage/storage.ts";

/**
 * The blocks that hold an entry of a CSR matrix, which is either the same on all ranks or
 * distributed. With a symmetry, only the upper triangle is read.
 *
 * @example
 * ```ts
 * import { BlockLayout, blocksFromCsr, csrFromDense } from "@fermikit/sparse-dbcsr-csr";
 * import { assertEquals } from "@std/assert";
 *
 * const A = blocksFromCsr(csrFromDense([[1, 2, 0], [0, 3, 0], [0, 0, 4]]), new BlockLayout([2, 1]));
 * assertEquals([A.blockCount, ...A.block(0, 0)!], [2, 1, 0, 2, 3]);
 * ```
 */
export function blocksFromCsr(
  csr: CsrMatrix | DistributedCsr,
  layout: BlockLayout,
  options: Omit<BlockMatrixOptions, "scalar"> = {},
): BlockMatrix {
  const { local, firstRow } = rowsOf(csr, layout), { grid, rows, columns } = layout;
  const form = formOf(layout, { ...options, scalar: local.scalar });
  together(grid.communicator, () => checkCsr(local, "the matrix"));
  const stored = (i: number, j: number): boolean => form.symmetry === "general" || i <= j;
  const mine = (i: number, j: number): boolean =>
    rows.owners[i] === grid.row && columns.owners[j] === grid.column && stored(i, j);
  const storage = local === csr || grid.communicator.size === 1
    ? cutIntoBlocks(local, 0, form, mine)
    : assembleAtOwners(form, [batchOf(cutIntoBlocks(local, firstRow, form, stored))]);
  return new BlockMatrix(form, mirrorDiagonalBlocks(form, storage));
}

/** The rows that this rank has of a CSR matrix or pattern, which must fit the layout. */
export function rowsOf<T extends { rows: number; columns: number }>(
  csr: T | DistributedCsr,
  layout: BlockLayout,
): { local: T | CsrMatrix; firstRow: number } {
  const distributed = "local" in csr, local = distributed ? csr.local : csr;
  const rows = distributed ? csr.rowOffsets.at(-1) : csr.rows;
  const [height, width] = [layout.rows.offsets.at(-1), layout.columns.offsets.at(-1)];
  if (rows !== height || local.columns !== width) {
    throw new RangeError(
      `Cannot convert a ${rows} × ${local.columns} CSR matrix: the blocks cover ${height} × ${width}`,
    );
  }
  const { size } = layout.grid.communicator;
  if (distributed && csr.communicator.size !== size) {
    throw new RangeError(
      `Cannot convert a CSR matrix on ${csr.communicator.size} ranks: the grid has ${size}, ` +
        `use one communicator for both`,
    );
  }
  return { local, firstRow: distributed ? csr.rowOffsets[csr.communicator.rank] : 0 };
}

function cutIntoBlocks(
  csr: CsrMatrix,
  firstRow: number,
  form: BlockForm,
  wanted: (i: number, j: number) => boolean,
): BlockStorage {
  const { rows, columns } = form.layout, { rowStarts, columnIndices } = csr;
  const blockOfColumn = blockOfIndex(columns), width = scalarWidth(csr.scalar);
  const localRow = (i: number): number =>
    Math.max(0, Math.min(csr.rows, rows.offsets[i] - firstRow));

  const builder = new IndexBuilder(form.layout);
  forRows(rows.sizes.length, (i) => {
    for (
      let k = rowStarts[localRow(i)], end = rowStarts[localRow(i + 1)], last = -1;
      k < end;
      k++
    ) {
      const j = blockOfColumn[columnIndices[k]];
      if (j !== last && wanted(i, last = j)) builder.add(j);
    }
    builder.endRow();
  });

  const storage = zeroStorage(form, builder.finish()), { blockColumns, offsets, values } = storage;
  forRows(rows.sizes.length, (i) => {
    for (let r = localRow(i), end = storage.rowStarts[i + 1]; r < localRow(i + 1); r++) {
      for (let k = rowStarts[r], b = storage.rowStarts[i]; k < rowStarts[r + 1]; k++) {
        const c = columnIndices[k], j = blockOfColumn[c];
        while (b < end && blockColumns[b] < j) b++;
        if (b === end || blockColumns[b] !== j) continue;
        const entry = firstRow + r - rows.offsets[i] + (c - columns.offsets[j]) * rows.sizes[i];
        values[offsets[b] + width * entry] = csr.values[width * k];
        if (width === 2) values[offsets[b] + 2 * entry + 1] = csr.values[2 * k + 1];
      }
    }
  });
  return storage;
}
