import { type Communicator, together } from "@fermikit/blacs-grid";
import { scalarWidth } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";
import { checkCount, type CsrMatrix, rowIndicesOf } from "./csr_matrix.ts";
import { checkTriplets, csrFromTriplets, type Triplets } from "./triplets.ts";

/** A sparse matrix whose ranks each hold a range of rows. */
export interface DistributedCsr {
  /** The ranks that share it. */
  readonly communicator: Communicator;
  /** Rank r holds the rows from `rowOffsets[r]` up to `rowOffsets[r + 1]`. */
  readonly rowOffsets: Int32Array;
  /** This rank's rows, with the columns of the whole matrix. */
  readonly local: CsrMatrix;
}

/** Which rank gets which rows. */
export interface RowOptions {
  /** As in {@linkcode DistributedCsr}. Default: equal shares. */
  readonly rowOffsets?: Int32Array;
}

/** Offsets that share the rows as equally as possible. */
export function evenRowOffsets(rows: number, ranks: number): Int32Array {
  return new Int32Array(ranks + 1).map((_, rank) => Math.floor(rank * rows / ranks));
}

/** Keeps this rank's rows of a matrix that all ranks have. It sends nothing. */
export function distributeCsr(
  matrix: CsrMatrix,
  communicator: Communicator,
  options: RowOptions = {},
): DistributedCsr {
  const rowOffsets = checkedOffsets(matrix.rows, communicator, options), { rank } = communicator;
  const local = communicator.size === 1
    ? matrix
    : sliceRows(matrix, rowOffsets[rank], rowOffsets[rank + 1]);
  return { communicator, rowOffsets, local };
}

/** The whole matrix on every rank. With `root`, there alone; other ranks get no rows. Collective. */
export function gatherCsr(
  matrix: DistributedCsr,
  options: { readonly root?: number } = {},
): CsrMatrix {
  const { communicator, local, rowOffsets } = matrix, { root } = options;
  if (root !== undefined && !(root >>> 0 === root && root < communicator.size)) {
    throw new RangeError(`Cannot gather on rank ${root}: give 0 to ${communicator.size - 1}`);
  }
  if (communicator.size === 1) return local;
  const none = sliceRows(local, 0, 0);
  const gets = (rank: number): boolean => root === undefined || rank === root;
  return exchangeRows(
    communicator,
    [...rowOffsets.keys()].slice(0, -1).map((rank) => gets(rank) ? local : none),
  );
}

/** The matrix with other ranges of rows. Collective. */
export function redistributeCsr(matrix: DistributedCsr, rowOffsets: Int32Array): DistributedCsr {
  const { communicator, local } = matrix, first = matrix.rowOffsets[communicator.rank];
  checkedOffsets(matrix.rowOffsets[communicator.size], communicator, { rowOffsets });
  const bound = (rank: number): number =>
    Math.min(Math.max(rowOffsets[rank] - first, 0), local.rows);
  const parts = Array.from(
    { length: communicator.size },
    (_, to) => sliceRows(local, bound(to), bound(to + 1)),
  );
  return { communicator, rowOffsets, local: exchangeRows(communicator, parts) };
}

/** Builds a matrix from entries that lie on any ranks. Repeats add up. Collective. */
export function distributedCsrFromTriplets(
  triplets: Triplets,
  communicator: Communicator,
  options: RowOptions = {},
): DistributedCsr {
  const { rows, columns, scalar = "real" } = triplets, { rank, size } = communicator;
  const rowOffsets = checkedOffsets(rows, communicator, options);
  together(communicator, () => checkTriplets(triplets));
  if (size === 1) return { communicator, rowOffsets, local: csrFromTriplets(triplets) };
  const mine = csrFromTriplets(triplets);
  const parts = Array.from(
    { length: size },
    (_, to) => sliceRows(mine, rowOffsets[to], rowOffsets[to + 1], "view"),
  );
  // The same rows arrive from every rank, one above the other.
  const stacked = exchangeRows(communicator, parts),
    ownRows = rowOffsets[rank + 1] - rowOffsets[rank];
  const rowIndices = rowIndicesOf(stacked).map((row) => row % ownRows);
  const local = csrFromTriplets({ ...stacked, rows: ownRows, columns, scalar, rowIndices });
  return { communicator, rowOffsets, local };
}

function checkedOffsets(rows: number, { size }: Communicator, options: RowOptions): Int32Array {
  const { rowOffsets: offsets = evenRowOffsets(rows, size) } = options;
  const rises = offsets.every((offset, rank) =>
    rank === 0 ? offset === 0 : offset >= offsets[rank - 1]
  );
  if (rises && offsets.length === size + 1 && offsets[size] === rows) return offsets;
  throw new RangeError(
    `Cannot share ${rows} rows among ${size} ranks at ${offsets}: ` +
      `give ${size + 1} offsets that rise from 0 to ${rows}`,
  );
}

function sliceRows(
  matrix: CsrMatrix,
  start: number,
  end: number,
  kind: "copy" | "view" = "copy",
): CsrMatrix {
  const first = matrix.rowStarts[start], last = matrix.rowStarts[end];
  const width = scalarWidth(matrix.scalar), cut = kind === "copy" ? "slice" : "subarray";
  return {
    rows: end - start,
    columns: matrix.columns,
    scalar: matrix.scalar,
    rowStarts: matrix.rowStarts.slice(start, end + 1).map((k) => k - first),
    columnIndices: matrix.columnIndices[cut](first, last),
    values: matrix.values[cut](width * first, width * last),
  };
}

/** Sends `parts[r]` to rank r, and stacks the rows that arrive in the order of the ranks. */
function exchangeRows(communicator: Communicator, parts: readonly CsrMatrix[]): CsrMatrix {
  const { columns, scalar } = parts[0], width = scalarWidth(scalar);
  const starts = communicator.allToAll(parts.map((part) => part.rowStarts));
  const rows = starts.reduce((sum, part) => sum + part.length - 1, 0);
  const count = starts.reduce((sum, part) => sum + part.at(-1)!, 0);
  checkCount(count, "entries");
  const rowStarts = new Int32Array(rows + 1);
  const columnIndices = largeArray(Int32Array, count),
    values = largeArray(Float64Array, width * count);
  const indexParts = communicator.allToAll(parts.map((part) => part.columnIndices));
  const valueParts = communicator.allToAll(parts.map((part) => part.values));
  let row = 0;
  starts.forEach((part, from) => {
    const first = rowStarts[row];
    for (let i = 1; i < part.length; i++) rowStarts[++row] = first + part[i];
    columnIndices.set(indexParts[from], first);
    values.set(valueParts[from], width * first);
  });
  return { rows, columns, scalar, rowStarts, columnIndices, values };
}
