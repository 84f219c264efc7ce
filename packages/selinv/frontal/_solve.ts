import { type View, zeros } from "@fermikit/kernels";
import { holds } from "../layout/_fronts.ts";
import type { Front, Tile } from "../layout/_types.ts";
import { sumOver } from "./_exchange.ts";
import { matrixAt, storedInverse, storedLower, storedUpper, type Sweep } from "./_sweep.ts";

/**
 * A⁻¹ B by substitution with the factor. All ranks pass the same B and get the same result.
 * Collective.
 */
export function solve(sweep: Sweep, B: Float64Array): Float64Array {
  const { layout: { fronts, tree, communicator }, kernels, scalar, width } = sweep;
  const { size, permutation } = tree, count = B.length / (width * size);
  const longest = fronts.reduce(
    (most, { rows, columns }) => Math.max(most, rows.indices.length, columns.indices.length),
    0,
  );
  const x = zeros(size, count, scalar), rest = zeros(longest, count, scalar).data;
  const sum = zeros(sweep.layout.widestTile, count, scalar).data;
  const partOf = (tile: Tile): View => ({ ...x, offset: tile.first, rows: tile.width });
  const onDiagonal = (tile: Tile) => holds(tile.rows) && holds(tile.columns);
  const general = sweep.symmetry === "general";

  // Forward: x(R) −= L x(K). Until its tile is reached, an entry is a sum over the ranks.
  const input = matrixAt(scalar, B, 0, size, count);
  forEachTile(fronts, false, (front, tile) => {
    const K = matrixAt(scalar, sum, 0, tile.width, count);
    kernels.copy("none", partOf(tile), K);
    if (onDiagonal(tile)) moveRows(K, input, permutation, tile.first, GATHER);
    sumOver(front.communicator, K);
    kernels.copy("none", K, partOf(tile));
    if (!holds(general ? tile.columns : tile.rows)) return;
    const L = (general ? storedLower : storedUpper)(sweep, front, tile);
    const R = matrixAt(scalar, rest, 0, L.columns, count);
    kernels.gemm("transpose", "none", -1, L, K, 0, R);
    if (general) moveRows(R, x, front.rows.indices, tile.rows.end, SCATTER);
    else moveRows(R, x, front.columns.indices, tile.columns.end, SCATTER);
  });

  // Backward: x(K) = A(K,K)⁻¹ x(K) − U x(R).
  const result = zeros(size, count, scalar);
  forEachTile(fronts, true, (front, tile) => {
    const K = matrixAt(scalar, sum.fill(0, 0, width * tile.width * count), 0, tile.width, count);
    if (onDiagonal(tile)) {
      kernels.gemm("none", "none", 1, storedInverse(sweep, tile), partOf(tile), 0, K);
    }
    if (holds(tile.rows)) {
      const U = storedUpper(sweep, front, tile);
      const R = matrixAt(scalar, rest.fill(0, 0, width * U.columns * count), 0, U.columns, count);
      moveRows(R, x, front.columns.indices, tile.columns.end, GATHER);
      kernels.gemm("none", "none", -1, U, R, 1, K);
    }
    sumOver(front.communicator, K);
    kernels.copy("none", K, partOf(tile));
    if (onDiagonal(tile)) moveRows(K, result, permutation, tile.first, SCATTER);
  });
  sumOver(communicator, result);
  return result.data;
}

function forEachTile(
  fronts: readonly Front[],
  backward: boolean,
  visit: (front: Front, tile: Tile) => void,
): void {
  for (const front of backward ? fronts.toReversed() : fronts) {
    for (const tile of backward ? front.tiles.toReversed() : front.tiles) visit(front, tile);
  }
}

const GATHER = true, SCATTER = false;

/** Adds the rows indices[first], indices[first + 1], … of `whole` to `part`, or the reverse. */
function moveRows(part: View, whole: View, indices: Int32Array, first: number, gather: boolean) {
  const width = part.scalar === "complex" ? 2 : 1;
  for (let j = 0, at = 0; j < part.columns; j++) {
    for (let i = 0; i < part.rows; i++) {
      const place = width * (indices[first + i] + j * whole.stride);
      for (let c = 0; c < width; c++, at++) {
        if (gather) part.data[at] += whole.data[place + c];
        else whole.data[place + c] += part.data[at];
      }
    }
  }
}
