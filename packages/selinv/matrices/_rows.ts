// Input in one form: a matrix that every rank has whole is one distributed over that rank alone.

import { type Communicator, serialCommunicator, together } from "@fermikit/blacs-grid";
import type { Complex, Scalar } from "@fermikit/kernels";
import {
  addCsr,
  checkCsr,
  csrIdentity,
  type CsrPattern,
  distributeCsr,
  type DistributedCsr,
  gatherCsr,
  onPattern,
  redistributeCsr,
  samePattern,
  toComplexCsr,
  unionPattern,
} from "@fermikit/sparse-dbcsr-csr/csr";
import type { PencilMatrices, SparseMatrix } from "../types.ts";

/** H and S with the same rows on each rank. */
export interface Rows {
  readonly hamiltonian: DistributedCsr;
  readonly overlap: DistributedCsr | undefined;
}

/** Whether the matrix is spread over ranks. */
export function isDistributed(matrix: SparseMatrix | undefined): matrix is DistributedCsr {
  return (matrix as DistributedCsr | undefined)?.local !== undefined;
}

/** Checks the matrices and distributes them alike: over `ranks`, if neither is yet. Collective. */
export function rowsOf(
  { hamiltonian, overlap }: PencilMatrices,
  ranks = serialCommunicator(),
): Rows {
  const model = [hamiltonian, overlap].find(isDistributed);
  const communicator = model?.communicator ?? ranks;
  together(communicator, () => {
    const size = checkedSize(hamiltonian, "the matrix", communicator);
    const other = overlap ? checkedSize(overlap, "the overlap", communicator) : size;
    if (other === size) return;
    throw new RangeError(
      `Cannot combine a matrix of order ${size} with an overlap of order ${other}: ` +
        `check that they belong to the same problem`,
    );
  });
  const spread = (matrix: SparseMatrix): DistributedCsr => {
    if (!isDistributed(matrix)) return distributeCsr(matrix, communicator, model);
    const aligned = matrix.rowOffsets.every((offset, r) => offset === model!.rowOffsets[r]);
    return aligned ? matrix : redistributeCsr(matrix, model!.rowOffsets);
  };
  return { hamiltonian: spread(hamiltonian), overlap: overlap && spread(overlap) };
}

function checkedSize(matrix: SparseMatrix, name: string, { rank, size }: Communicator): number {
  const local = isDistributed(matrix) ? matrix.local : matrix;
  checkCsr(local, name);
  let { rows } = local;
  if (isDistributed(matrix)) {
    const offsets = matrix.rowOffsets;
    if (
      offsets.length !== size + 1 || offsets[0] !== 0 || offsets[rank + 1] - offsets[rank] !== rows
    ) {
      throw new RangeError(
        `Cannot use ${name}: rank ${rank} of ${size} has ${rows} rows, against the offsets ` +
          `${offsets}, build it with distributeCsr`,
      );
    }
    rows = offsets[size];
  }
  if (rows === local.columns && rows > 0) return rows;
  throw new RangeError(
    `Cannot factor ${name}: it is ${rows}×${local.columns}, pass a square matrix of order 1 or more`,
  );
}

/** The union of the patterns, their transposes and the diagonal, whole on every rank. */
export function patternOf({ hamiltonian, overlap }: Rows): CsrPattern {
  const { communicator, rowOffsets, local } = hamiltonian;
  let union = unionPattern(overlap ? [local, overlap.local] : [local]);
  if (communicator.size > 1) {
    const bare = { ...union, scalar: "real", values: new Float64Array(0) } as const;
    union = gatherCsr({ communicator, rowOffsets, local: bare });
  }
  return unionPattern([union], { symmetric: true, diagonal: true });
}

/**
 * The pattern on which a pencil of these matrices works, which is the one to analyze: the union of
 * their patterns, the transposes and the diagonal. Collective if a matrix is distributed.
 */
export function pencilPattern(matrices: PencilMatrices): CsrPattern {
  return patternOf(rowsOf(matrices));
}

/** The rows of a whole pattern that this rank holds. */
export function localPattern(
  pattern: CsrPattern,
  rowOffsets: Int32Array,
  rank: number,
): CsrPattern {
  const start = rowOffsets[rank], end = rowOffsets[rank + 1], { rowStarts, columns } = pattern;
  if (end - start === pattern.rows) return pattern;
  return {
    rows: end - start,
    columns,
    rowStarts: rowStarts.slice(start, end + 1).map((k) => k - rowStarts[start]),
    columnIndices: pattern.columnIndices.subarray(rowStarts[start], rowStarts[end]),
  };
}

/** The matrices with an entry at every place of a pattern that holds theirs. Collective. */
export function fillPattern({ hamiltonian, overlap }: Rows, pattern: CsrPattern): Rows {
  const { communicator, rowOffsets } = hamiltonian;
  const fill = ({ local }: DistributedCsr): DistributedCsr => {
    const mine = local.columns === pattern.columns &&
      localPattern(pattern, rowOffsets, communicator.rank);
    if (mine && samePattern(local, mine)) {
      return { communicator, rowOffsets, local: { ...local, ...mine } };
    }
    if (mine && samePattern(unionPattern([mine, local]), mine)) {
      return { communicator, rowOffsets, local: onPattern(local, mine) };
    }
    throw new RangeError(
      `Cannot load a matrix of order ${local.columns} into a pencil of order ${pattern.rows}: ` +
        `it does not fit the pencil's pattern, create a new pencil`,
    );
  };
  return together(
    communicator,
    () => ({ hamiltonian: fill(hamiltonian), overlap: overlap && fill(overlap) }),
  );
}

/** H − zS, in the given scalar. */
export function shiftedRows(
  { hamiltonian: H, overlap }: Rows,
  z: Complex,
  scalar: Scalar,
): DistributedCsr {
  const S = overlap ?? distributeCsr(csrIdentity(H.local.columns), H.communicator, H);
  const sum = addCsr(H.local, S.local, { beta: { re: -z.re, im: -z.im } });
  return { ...H, local: scalar === "complex" ? toComplexCsr(sum) : sum };
}
