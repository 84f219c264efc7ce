import { evenBlockSizes, type Frame, renumber } from "@fermikit/density-matrix/purify/internal";
import {
  BlockLayout,
  type BlockMatrix,
  blocksFromCsr,
  type CsrMatrix,
} from "@fermikit/sparse-dbcsr-csr";

/** Gives Rᵀ P R in the blocks of the frame. P, R and both products are truncated by `error`. */
export function transferInto(
  { tiling, algebra }: Frame,
  crossOverlap: CsrMatrix,
  error: number,
): (P: CsrMatrix) => BlockMatrix {
  const { grid, columns } = tiling.layout;
  const old = { places: followingOrder(crossOverlap, tiling.inward.places) };
  const square = new BlockLayout(evenBlockSizes(crossOverlap.rows), {
    grid,
    distribution: "contiguous",
  });
  const oblong = new BlockLayout(square.rows.sizes, {
    grid,
    rowOwners: square.rows.owners,
    columnBlockSizes: columns.sizes,
    columnOwners: columns.owners,
  });
  const R = algebra.truncate(
    blocksFromCsr(renumber(crossOverlap, { rows: old, columns: tiling.inward }), oblong),
    error,
  );

  return (density) => {
    const blocks = blocksFromCsr(renumber(density, { rows: old, columns: old }), square, {
      symmetry: "hermitian",
    });
    const PR = algebra.product(algebra.truncate(blocks, error), R, { error });
    return algebra.product(R, PR, { left: "transpose", symmetry: "hermitian", error });
  };
}

/** A place for each old function, in the order of the new functions that they overlap most. */
function followingOrder(R: CsrMatrix, newPlaces: Int32Array): Int32Array {
  const partners = new Int32Array(R.rows).map((_, i) => {
    let partner = R.columns, strongest = 0;
    for (let k = R.rowStarts[i]; k < R.rowStarts[i + 1]; k++) {
      const size = Math.abs(R.values[k]);
      if (size > strongest) [partner, strongest] = [newPlaces[R.columnIndices[k]], size];
    }
    return partner;
  });
  const places = new Int32Array(R.rows);
  partners.map((_, i) => i).sort((i, j) => partners[i] - partners[j] || i - j).forEach((i, place) =>
    places[i] = place
  );
  return places;
}
