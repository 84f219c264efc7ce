import type { View } from "@fermikit/kernels";
import { holds } from "../layout/_fronts.ts";
import type { Front, Tile } from "../layout/_types.ts";
import { extractEntries } from "./_assemble.ts";
import { broadcast, sumOver, turn } from "./_exchange.ts";
import {
  blockOf,
  matrixAt,
  storedInverse,
  storedLower,
  storedUpper,
  type Sweep,
} from "./_sweep.ts";
import { addPiece, clearFront, copyFromParent, gatherGraft } from "./_transfer.ts";

/**
 * Selected inversion: the factorization run backwards, with each front holding its part of
 * Z = A⁻¹. Writes this rank's entries of Z to `values` and leaves the factor as it is. Collective.
 */
export function invert(sweep: Sweep, values: Float64Array, onFront: (f: number) => void): void {
  const { fronts } = sweep.layout, symmetric = sweep.symmetry !== "general";
  for (let f = fronts.length - 1; f >= 0; f--) {
    const front = fronts[f], { tiles, grafts, exports } = front;
    // Shared fronts hold both triangles, so that each rank multiplies only what it has.
    const upperOnly = symmetric && front.communicator.size === 1;
    if (front.parent) copyFromParent(sweep, front, upperOnly);
    if (exports.length > 0) clearFront(sweep, front, upperOnly);
    for (const piece of exports) addPiece(sweep, front, piece);
    for (let t = tiles.length - 1; t >= 0; t--) {
      if (upperOnly) invertInTriangle(sweep, front, tiles[t]);
      else invertInSquare(sweep, front, tiles[t]);
    }
    for (const graft of grafts) gatherGraft(sweep, front, graft);
    extractEntries(sweep, f, values);
    onFront(f);
  }
}

/** Z(K,R) = −U Z(R,R) and Z(K,K) = A(K,K)⁻¹ − Z(K,R) Uᵀ, for tile K and the rest R. */
function invertInTriangle(sweep: Sweep, front: Front, tile: Tile): void {
  const { kernels } = sweep, { start, end } = tile.rows, n = tile.width;
  const U = storedUpper(sweep, front, tile), row = blockOf(sweep, front, start, end, n);
  const corner = blockOf(sweep, front, start, start, n, n);
  kernels.copy("none", storedInverse(sweep, tile), corner);
  if (U.columns === 0) return;
  kernels.symm("right", "upper", "symmetric", -1, blockOf(sweep, front, end, end), U, 0, row);
  kernels.gemm("none", "transpose", -1, row, U, 1, corner);
}

/** Z(K,R) = −U Z(R,R), Z(R,K) = −Z(R,R) L and Z(K,K) = A(K,K)⁻¹ − Z(K,R) L. */
function invertInSquare(sweep: Sweep, front: Front, tile: Tile): void {
  const { kernels, scalar, panels } = sweep, { rows, columns, width: n } = tile;
  const down = front.rows.axis.communicator, across = front.columns.axis.communicator;
  const Z = blockOf(sweep, front, rows.end, columns.end), general = sweep.symmetry === "general";

  const U = holds(rows)
    ? storedUpper(sweep, front, tile)
    : matrixAt(scalar, panels[0], 0, n, Z.columns);
  broadcast(down, U, rows.owner);
  const row = matrixAt(scalar, panels[2], 0, n, Z.columns);
  kernels.gemm(
    "none",
    "none",
    -1,
    turn(sweep, U, front.columns, front.rows, rows, panels[1]),
    Z,
    0,
    row,
  );
  sumOver(down, row);

  // Lᵀ over this rank's columns, and Z(R,K)ᵀ over its rows.
  let L = U, column: View;
  if (general) {
    const stored = holds(columns)
      ? storedLower(sweep, front, tile)
      : matrixAt(scalar, panels[0], 0, n, Z.rows);
    broadcast(across, stored, columns.owner);
    L = turn(sweep, stored, front.rows, front.columns, columns, panels[1]);
    column = matrixAt(scalar, panels[3], 0, n, Z.rows);
    kernels.gemm("none", "transpose", -1, L, Z, 0, column);
    sumOver(across, column);
  } else column = turn(sweep, row, front.columns, front.rows, rows, panels[3]);

  if (holds(columns)) {
    kernels.copy("transpose", column, blockOf(sweep, front, rows.end, columns.start, Z.rows, n));
  }
  if (!holds(rows)) return;
  kernels.copy("none", row, blockOf(sweep, front, rows.start, columns.end, n));
  const sum = matrixAt(scalar, panels[3], 0, n, n);
  if (holds(columns)) kernels.copy("none", storedInverse(sweep, tile), sum);
  kernels.gemm("none", "transpose", -1, row, L, holds(columns) ? 1 : 0, sum);
  sumOver(across, sum);
  if (!holds(columns)) return;
  const corner = blockOf(sweep, front, rows.start, columns.start, n, n);
  kernels.copy("none", sum, corner);
  // An unsymmetric part, left by rounding, would grow from tile to tile.
  if (!general) kernels.add("transpose", 0.5, sum, 0.5, corner);
}
