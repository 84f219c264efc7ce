// Blocked Householder reduction Q† A Q = T (Dongarra, Hammarling and Sorensen).
//
// Within a panel the matrix stays as it was, and stands for A − Σ (v w† + w v†). The panel's
// vectors are whole on every rank, as the columns v₀, w₀, v₁, w₁, … of U.

import type { RunControls } from "@fermikit/blacs-grid";
import { scalarWidth, setEntry, subview, type View, zeros } from "@fermikit/kernels";
import { checkpoint } from "../_controls.ts";
import { evenSteps, panelWidth, pickRows } from "../exchange/_panels.ts";
import { numbersOf, scratch } from "../exchange/_scratch.ts";
import { position } from "../matrix/_entries.ts";
import { diagonalBlock, lines } from "../matrix/_parts.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import { multiplyPanels } from "../products/_summa.ts";
import { HermitianTimesVector, type TimesVector } from "./_hermitian_times_vector.ts";
import { residentTimesVector } from "./_resident_times_vector.ts";

/** The real tridiagonal T, on all ranks. */
export interface Tridiagonal {
  readonly diagonal: Float64Array;
  /** Entry k couples k with k + 1. The last is 0. */
  readonly offDiagonal: Float64Array;
}

/** What one panel works on. Indices count from the corner of the part of the matrix that is left. */
interface Panel {
  readonly A: DenseMatrix;
  readonly U: View;
  readonly product: TimesVector;
  /** Room for a whole vector, and behind it for a number for each column of U. */
  readonly work: View;
}

/** Reduces the lower triangle, and leaves Q's reflectors below the subdiagonal and in `tau`. */
export function tridiagonalize(
  H: DenseMatrix,
  controls: RunControls,
): Tridiagonal & { readonly tau: Float64Array } {
  const { rows: size, scalar } = H, width = Math.min(32, panelWidth(H) / 2);
  const diagonal = new Float64Array(size), offDiagonal = new Float64Array(size);
  const tau = zeros(size, 1, scalar), work = zeros(size + 2 * width, 1, scalar);
  const product = residentTimesVector(H) ?? new HermitianTimesVector(H);
  for (const { start, end } of evenSteps(size, width)) {
    const A = diagonalBlock(H, start), U = scratch("stage", A.rows, 2 * (end - start), scalar);
    const panel = { A, U, product, work };
    numbersOf(U).fill(0);
    product.use(A);
    for (let j = 0; j < end - start; j++) {
      const column = currentColumn(panel, j), numbers = numbersOf(column);
      diagonal[start + j] = numbers[0];
      if (column.rows === 1) break;
      const below = subview(column, 1, 0, column.rows - 1, 1), factor = H.kernels.larfg(below);
      offDiagonal[start + j] = numbers[scalarWidth(scalar)];
      setEntry(tau, start + j, 0, factor);
      setEntry(below, 0, 0, 1);
      H.kernels.copy("none", below, subview(U, j + 1, 2 * j, below.rows, 1));
      const w = timesReflector(panel, j), v = subview(U, j + 1, 2 * j, w.rows, 1);
      // w = τ A v − ½ |τ|² (v† A v) v
      const correction = -(factor.re ** 2 + factor.im ** 2) * H.kernels.dot("adjoint", v, w).re / 2;
      H.kernels.add("none", correction, v, factor, w);
      H.kernels.copy("none", w, subview(U, j + 1, 2 * j + 1, w.rows, 1));
    }
    storeReflectors(panel);
    updateRest(panel);
    checkpoint(controls, "tridiagonal reduction", end, size);
  }
  return { diagonal, offDiagonal, tau: tau.data };
}

/** Column j from the diagonal down, with the panel's earlier reflectors applied. */
function currentColumn({ A, U, work }: Panel, j: number): View {
  const { rowMap, columnMap, kernels, data } = A, width = scalarWidth(A.scalar), size = A.rows;
  const column = subview(work, j, 0, size - j, 1), numbers = work.data;
  numbers.fill(0, 0, width * size);
  if (columnMap.owner(j) === columnMap.rank) {
    const rows = rowMap.indices, top = position(A, 0, columnMap.countBefore(j));
    const first = rowMap.countBefore(j);
    for (let part = 0; part < width; part++) {
      for (let i = first; i < rows.length; i++) {
        numbers[width * rows[i] + part] = data[top + width * i + part];
      }
    }
  }
  if (j > 0) {
    const factors = subview(work, size, 0, 2 * j, 1), { first, count } = sliceOf(A, j);
    kernels.copy("adjoint", subview(U, j, 0, 1, 2 * j), factors);
    swapPairs(factors);
    const mine = subview(work, first, 0, count, 1);
    kernels.gemv("none", -1, subview(U, first, 0, count, 2 * j), factors, 1, mine);
  }
  A.grid.communicator.allReduce(numbersOf(column), "sum");
  return column;
}

/** The current matrix times the vector of reflector j, from row j + 1 down. */
function timesReflector({ A, U, product, work }: Panel, j: number): View {
  const { kernels, rows: size } = A, { first, count } = sliceOf(A, j + 1);
  const y = subview(work, j + 1, 0, size - j - 1, 1), factors = subview(work, size, 0, 2 * j, 1);
  work.data.fill(0, 0, scalarWidth(A.scalar) * (size + 2 * j));
  product.addTo(work, subview(U, 0, 2 * j, size, 1));
  const v = subview(U, first, 2 * j, count, 1);
  kernels.gemv("adjoint", 1, subview(U, first, 0, count, 2 * j), v, 1, factors);
  A.grid.communicator.allReduce(numbersOf(subview(work, j + 1, 0, y.rows + 2 * j, 1)), "sum");
  swapPairs(factors);
  kernels.gemv("none", -1, subview(U, j + 1, 0, y.rows, 2 * j), factors, 1, y);
  return y;
}

/** This rank's part of the work on the rows from `row` down. */
function sliceOf({ rows, grid }: DenseMatrix, row: number): { first: number; count: number } {
  const { rank, size } = grid.communicator;
  const edge = (rank: number) => row + Math.floor((rows - row) * rank / size);
  return { first: edge(rank), count: edge(rank + 1) - edge(rank) };
}

/** Exchanges the numbers that belong to each v and its w. */
function swapPairs(factors: View): void {
  const numbers = numbersOf(factors), width = scalarWidth(factors.scalar);
  for (let pair = 0; pair < numbers.length; pair += 2 * width) {
    for (let at = pair; at < pair + width; at++) {
      const first = numbers[at];
      numbers[at] = numbers[at + width];
      numbers[at + width] = first;
    }
  }
}

function storeReflectors({ A, U }: Panel): void {
  const { local, columnMap } = lines(A, "columns", 0, U.columns / 2);
  columnMap.indices.forEach((column, j) => {
    pickRows(
      A.kernels,
      subview(U, 0, 2 * column, U.rows, 1),
      A.rowMap,
      subview(local, 0, j, local.rows, 1),
    );
  });
}

/** The rest of the matrix takes the panel's reflectors, in one product of twice its width. */
function updateRest({ A, U }: Panel): void {
  const done = U.columns / 2, rest = diagonalBlock(A, done), count = rest.rows;
  if (count === 0) return;
  const [left, right] = ([["left", rest.rowMap], ["right", rest.columnMap]] as const)
    .map(([slot, map]) => scratch(slot, map.localSize, U.columns, A.scalar));
  pickRows(A.kernels, subview(U, done, 0, count, U.columns), rest.rowMap, left);
  for (const parity of [0, 1]) {
    const from = everyOtherColumn(subview(U, done, 0, count, U.columns), parity);
    pickRows(A.kernels, from, rest.columnMap, everyOtherColumn(right, 1 - parity));
  }
  multiplyPanels(left, right, rest, { right: "adjoint", alpha: -1, triangle: "lower" });
}

function everyOtherColumn(view: View, first: number): View {
  const { data, offset, rows, columns, stride, scalar } = view;
  return {
    data,
    offset: offset + first * stride,
    rows,
    columns: columns / 2,
    stride: 2 * stride,
    scalar,
  };
}
