import { together } from "@fermikit/blacs-grid";
import type { CsrMatrix, CsrPattern, DistributedCsr } from "../csr/mod.ts";
import type { BlockMatrix } from "../matrix/block_matrix.ts";
import { plain } from "../transform/convert.ts";
import { linkEntries, readEntries } from "./_entry_links.ts";
import { rowsOf } from "./from_csr.ts";

/** The entries of a matrix on the pattern of a distributed CSR matrix; zero where no block is. */
export function entriesOnPattern(A: BlockMatrix, pattern: DistributedCsr): DistributedCsr;
/** The entries of a matrix on a whole pattern, on every rank; zero where no block is. */
export function entriesOnPattern(A: BlockMatrix, pattern: CsrPattern): CsrMatrix;
export function entriesOnPattern(
  A: BlockMatrix,
  pattern: CsrPattern | DistributedCsr,
): CsrMatrix | DistributedCsr {
  const { local, firstRow } = rowsOf(pattern, A.layout), matrix = plain(A);
  const { rows, columns, rowStarts, columnIndices } = local;
  together(A.layout.grid.communicator, () => {
    const outside = columnIndices.find((column) => column < 0 || column >= columns);
    if (outside === undefined) return;
    throw new RangeError(`Cannot read column ${outside}: the matrix has ${columns} columns`);
  });
  const values = readEntries(linkEntries(matrix, local, firstRow), matrix);
  const entries = { rows, columns, rowStarts, columnIndices, scalar: A.scalar, values };
  return "local" in pattern ? { ...pattern, local: entries } : entries;
}
