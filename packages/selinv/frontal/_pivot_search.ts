import { scalarWidth, subview, type View, zeros } from "@fermikit/kernels";
import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { PivotError, SingularMatrixError } from "../errors.ts";
import type { TileTree } from "../layout/_delay.ts";
import { mirrorEntries } from "../layout/_entries.ts";
import type { PivotLimits } from "./_factor.ts";
import { LOOPS } from "./_loops.ts";
import { PivotBlock } from "./_pivot_block.ts";
import { matrixAt, type Sweep } from "./_sweep.ts";

/** The variables that wait for a pivot are searched together, at a cubic cost. */
const MAX_CANDIDATES = 4096;

/** A finished front, and which of its variables remain. */
interface Update {
  readonly front: View;
  readonly variables: Int32Array;
  readonly remaining: number[];
}

/**
 * The tile in which each variable finds a stable pivot. This is a trial factorization of the whole
 * matrix A, with fronts that grow as variables are delayed, as by Duff and Reid. It keeps no
 * factor: the real one can then be laid out in advance, on any grid.
 */
export function findPivotTiles(
  A: CsrMatrix,
  sweep: Sweep,
  tiles: TileTree,
  limits: PivotLimits,
): Int32Array {
  const { tree, parents, joining } = tiles, tileOf = tiles.tileOf.slice();
  const updates = joining.map((): Update[] => []), place = new Int32Array(tree.size);
  let pivots = sweep.pivots;
  joining.forEach((lists, t) => {
    const children = updates[t].splice(0), all = new Set(lists.flatMap((list) => [...list]));
    for (const { variables, remaining } of children) {
      for (const k of remaining) all.add(variables[k]);
    }
    const variables = new Int32Array(all).sort(), order = variables.length;
    const candidates = variables.filter((i) => tiles.tileOf[i] <= t), n = candidates.length;
    if (n > MAX_CANDIDATES) {
      throw new PivotError(`${n} rows wait for one, the limit is ${MAX_CANDIDATES}`);
    }

    const front = zeros(order, order, A.scalar);
    variables.forEach((i, k) => place[i] = k);
    for (const i of candidates) if (tiles.tileOf[i] === t) addEntries(front, A, sweep, i, place);
    for (const child of children) addUpdate(front, child, place);

    if (pivots.order.length < n) pivots = new PivotBlock(2 * n);
    const weights = Float64Array.from(variables, (i) => sweep.weights[i]);
    const accepted = n && eliminate(front, n, weights, pivots, sweep, limits);
    const done = new Set(pivots.order.subarray(0, accepted));
    for (const k of done) tileOf[variables[k]] = t;
    const remaining = [...variables.keys()].filter((k) => !done.has(k));
    if (parents[t] >= 0) updates[parents[t]].push({ front, variables, remaining });
    else if (remaining.length > 0) {
      throw new SingularMatrixError("no pivot is left", tree.permutation[variables[remaining[0]]]);
    }
  });
  return tileOf;
}

/** Eliminates as many of the first n variables as have good pivots, and says how many. */
function eliminate(
  F: View,
  n: number,
  weights: Float64Array,
  pivots: PivotBlock,
  { kernels, symmetry, scalar }: Sweep,
  limits: PivotLimits,
): number {
  const order = F.rows, { track, scaleRows } = LOOPS[scalar];
  pivots.diagonalize(subview(F, 0, 0, n, n), symmetry, weights, 0, limits.floor);
  const X = matrixAt(scalar, pivots.right, 0, n, n);
  const Y = symmetry === "general" ? matrixAt(scalar, pivots.left, 0, n, n) : X;
  const V = zeros(n, order, scalar), W = zeros(n, order, scalar);
  kernels.gemm("transpose", "none", 1, Y, subview(F, 0, 0, n, order), 0, V);
  kernels.gemm("transpose", "transpose", 1, X, subview(F, 0, 0, order, n), 0, W);

  const inRows = new Float64Array(n), inColumns = new Float64Array(n);
  for (let j = 0; j < order; j++) {
    track(V.data, j * n, n, weights, j, inRows);
    track(W.data, j * n, n, weights, j, inColumns);
  }
  // With nothing left to wait for, the pivoting within the block is as good as can be.
  const accepted = pivots.accept(inRows, inColumns, n < order ? limits.growth : Infinity);
  scaleRows(W, W.data, pivots.inverses, weights, new Int32Array(order), 0);
  kernels.gemm("transpose", "none", -1, W, V, 1, F);
  return accepted;
}

/** Adds row and column i of A, from the diagonal on. */
function addEntries(F: View, A: CsrMatrix, sweep: Sweep, i: number, place: Int32Array): void {
  const { permutation, inversePermutation } = sweep.layout.tree, { width } = sweep;
  const mirrors = mirrorEntries(A);
  for (let k = A.rowStarts[permutation[i]]; k < A.rowStarts[permutation[i] + 1]; k++) {
    const j = inversePermutation[A.columnIndices[k]];
    for (let part = 0; j >= i && part < width; part++) {
      F.data[width * (place[i] + place[j] * F.rows) + part] = A.values[width * k + part];
      F.data[width * (place[j] + place[i] * F.rows) + part] = A.values[width * mirrors[k] + part];
    }
  }
}

function addUpdate(F: View, { front, variables, remaining }: Update, place: Int32Array): void {
  const width = scalarWidth(F.scalar), targets = remaining.map((k) => place[variables[k]]);
  for (let j = 0; j < remaining.length; j++) {
    for (let i = 0; i < remaining.length; i++) {
      const from = width * (remaining[i] + remaining[j] * front.rows);
      const to = width * (targets[i] + targets[j] * F.rows);
      for (let part = 0; part < width; part++) F.data[to + part] += front.data[from + part];
    }
  }
}
