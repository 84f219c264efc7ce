import type { View } from "@fermikit/kernels";
import { holds } from "../layout/_fronts.ts";
import type { Front, Tile } from "../layout/_types.ts";
import { assembleEntries } from "./_assemble.ts";
import { broadcast, turn } from "./_exchange.ts";
import { LOOPS } from "./_loops.ts";
import {
  blockOf,
  matrixAt,
  storedInverse,
  storedLower,
  storedUpper,
  type Sweep,
} from "./_sweep.ts";
import { addToParent, clearFront, packPiece, scatterGraft } from "./_transfer.ts";
import { subtractUpdate } from "./_update.ts";

/** Which pivots are good enough, in the scaled matrix, whose entries are at most 1. */
export interface PivotLimits {
  /** The smallest magnitude of a pivot. */
  readonly floor: number;
  /** The largest entry that one pivot may add to the rest of the matrix. */
  readonly growth: number;
}

/** What a factorization has found, the same on all ranks. */
export interface Verdict {
  /** Variables without a good pivot. If there are any, the rest was factored without them. */
  readonly rejected: Int32Array;
  /** Pivots with a negative real part. */
  readonly negatives: number;
}

interface Tally {
  readonly limits: PivotLimits;
  readonly rejected: number[];
  negatives: number;
  /** By pivot, the largest squared entry of its row and of its column. */
  readonly inRows: Float64Array;
  readonly inColumns: Float64Array;
}

/**
 * Multifrontal factorization A = L D U by tiles, with U = Lᵀ unless A is general. Collective.
 * A sweep without room for the factor only counts, and gives up at the first rejected variable.
 */
export function factor(sweep: Sweep, limits: PivotLimits, onFront: (f: number) => void): Verdict {
  const { fronts, communicator, widestTile } = sweep.layout;
  const upperOnly = sweep.symmetry !== "general", keeps = sweep.upper.length > 0;
  const inRows = new Float64Array(widestTile), inColumns = new Float64Array(widestTile);
  const tally = { limits, rejected: [], negatives: 0, inRows, inColumns };
  for (let f = 0; f < fronts.length; f++) {
    const front = fronts[f];
    if (!front.firstChild) clearFront(sweep, front, upperOnly);
    for (const graft of front.grafts) scatterGraft(sweep, front, graft);
    assembleEntries(sweep, f);
    for (const tile of front.tiles) eliminateTile(sweep, front, tile, tally);
    if (!keeps && tally.rejected.length > 0 && communicator.size === 1) break;
    if (front.parent) addToParent(sweep, front, upperOnly);
    for (const piece of front.exports) packPiece(sweep, front, piece);
    onFront(f);
  }
  const lists = communicator.allGather(new Int32Array(tally.rejected));
  return {
    rejected: new Int32Array(lists.flatMap((list) => Array.from(list))),
    negatives: communicator.allReduceNumber(tally.negatives, "sum"),
  };
}

/**
 * Eliminates tile K from the rest R of its front. With Yᵀ A(K,K) X = D,
 * V = Yᵀ A(K,R) and W = Xᵀ A(R,K)ᵀ, the update is A(R,R) −= (D⁻¹ W)ᵀ V.
 */
function eliminateTile(sweep: Sweep, front: Front, tile: Tile, tally: Tally): void {
  const { kernels, scalar, transpose, pivots, panels } = sweep, { width: n, rows, columns } = tile;
  const general = sweep.symmetry === "general", loops = LOOPS[scalar];
  const onDiagonal = holds(rows) && holds(columns);
  if (onDiagonal) {
    const A = blockOf(sweep, front, rows.start, columns.start, n, n);
    pivots.diagonalize(A, sweep.symmetry, sweep.weights, tile.first, tally.limits.floor);
  }
  if (front.communicator.size > 1) {
    const root = rows.owner * front.columns.axis.communicator.size + columns.owner;
    pivots.broadcast(front.communicator, root, n, scalar, general);
  }
  const X = matrixAt(scalar, pivots.right, 0, n, n);
  const Y = general ? matrixAt(scalar, pivots.left, 0, n, n) : X;

  const V = matrixAt(scalar, panels[0], 0, n, front.columns.indices.length - columns.end);
  if (holds(rows)) {
    kernels.gemm(transpose, "none", 1, Y, blockOf(sweep, front, rows.start, columns.end, n), 0, V);
  }
  broadcast(front.rows.axis.communicator, V, rows.owner);
  let W = matrixAt(scalar, panels[1], 0, n, front.rows.indices.length - rows.end);
  if (general) {
    if (holds(columns)) {
      const A = blockOf(sweep, front, rows.end, columns.start, W.columns, n);
      kernels.gemm(transpose, transpose, 1, X, A, 0, W);
    }
    broadcast(front.columns.axis.communicator, W, columns.owner);
  } else W = turn(sweep, V, front.columns, front.rows, rows, panels[1]);

  const scaled = matrixAt(scalar, panels[3], 0, n, W.columns);
  const accepted = dividePanel(sweep, front, tile, W, V, scaled, tally);
  if (onDiagonal) {
    for (let k = 0; k < accepted; k++) if (pivots.inverses[sweep.width * k] < 0) tally.negatives++;
    for (let k = accepted; k < n; k++) tally.rejected.push(tile.first + pivots.order[k]);
  }
  subtractUpdate(sweep, front, tile, scaled, V);

  if (general && holds(columns) && sweep.lower.length > 0) {
    kernels.gemm("none", "none", 1, Y, scaled, 0, storedLower(sweep, front, tile));
  }
  if (holds(rows) && sweep.upper.length > 0) {
    const XD = matrixAt(scalar, panels[2], 0, n, n);
    kernels.copy("none", X, XD);
    for (let k = 0; k < n; k++) loops.scale(XD.data, k * n, 1, n, pivots.inverses, k);
    kernels.gemm("none", "none", 1, XD, V, 0, storedUpper(sweep, front, tile));
    if (onDiagonal) kernels.gemm("none", transpose, 1, XD, Y, 0, storedInverse(sweep, tile));
  }
}

/**
 * Writes D⁻¹ W to `scaled`, and returns how many pivots, from the first on, keep the growth within
 * the limit. The others count as zero.
 */
function dividePanel(
  sweep: Sweep,
  front: Front,
  tile: Tile,
  W: View,
  V: View,
  scaled: View,
  tally: Tally,
): number {
  const { pivots, weights } = sweep, { inRows, inColumns, limits } = tally, { width: n } = tile;
  const { scaleRows } = LOOPS[sweep.scalar], general = sweep.symmetry === "general";
  const variables = front.rows.indices, first = tile.rows.end;
  const bound = scaleRows(W, scaled.data, pivots.inverses, weights, variables, first);
  // With symmetry, the bound on all pivots together nearly always settles it.
  if (!general && pivots.whole[n] === n) {
    if (front.communicator.allReduceNumber(bound <= limits.growth ? 0 : 1, "max") === 0) return n;
  }
  findLargest(sweep, front, V, front.columns.indices, tile.columns.end, inRows);
  if (general) findLargest(sweep, front, W, variables, first, inColumns);
  const accepted = pivots.accept(inRows, general ? inColumns : inRows, limits.growth);
  if (accepted < n) scaleRows(W, scaled.data, pivots.inverses, weights, variables, first);
  return accepted;
}

/** The largest weighted square in each row of a panel, whose variables start at `first`. */
function findLargest(
  { scalar, weights }: Sweep,
  { communicator }: Front,
  { data, rows, columns }: View,
  variables: Int32Array,
  first: number,
  largest: Float64Array,
): void {
  const { track } = LOOPS[scalar];
  for (let k = 0; k < rows; k++) largest[k] = 0;
  for (let j = 0; j < columns; j++) {
    track(data, j * rows, rows, weights, variables[first + j], largest);
  }
  if (communicator.size > 1) communicator.allReduce(largest.subarray(0, rows), "max");
}
