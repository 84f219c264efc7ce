import { BlockMatrix } from "../matrix/block_matrix.ts";
import { assemble } from "../storage/assemble.ts";
import { batchOf, filterBatch, sortByKey } from "../storage/batch.ts";
import { pack, unpack } from "../storage/route.ts";

/** The matrix with all its blocks on every rank. Other operations read each rank's own share. */
export function replicate(A: BlockMatrix): BlockMatrix {
  if (A.replicated) return A;
  const { communicator } = A.layout.grid, mine = batchOf(A.storage), parcel = pack(A, mine);
  const places = communicator.allGather(parcel.places);
  const batches = communicator.allGather(parcel.values)
    .map((values, rank) => ({ ...mine, ...unpack(A, { places: places[rank], values }) }));
  return new BlockMatrix({ ...A, replicated: true }, assemble(A, batches));
}

/** How a replicated matrix is distributed. */
export interface DistributeOptions {
  /** Changes only the index and shares the values, which is fast but frees no memory. */
  readonly shareValues?: boolean;
}

/** A replicated matrix with each block on its owner alone. It needs no communication. */
export function distribute(A: BlockMatrix, options: DistributeOptions = {}): BlockMatrix {
  if (!A.replicated) return A;
  const { layout } = A, { rank } = layout.grid.communicator, form = { ...A, replicated: false };
  const mine = filterBatch(batchOf(A.storage), (i, j) => layout.owner(i, j) === rank);
  if (!options.shareValues) return new BlockMatrix(form, assemble(form, [mine]));
  return new BlockMatrix(form, {
    rowStarts: sortByKey(mine.rows, layout.rows.sizes.length).starts,
    blockColumns: mine.columns,
    offsets: mine.offsets,
    values: mine.values,
    arrangement: mine.transposed ? "transposed" : "scattered",
  });
}
