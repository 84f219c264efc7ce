import type { RunControls } from "@fermikit/blacs-grid";
import { scalarWidth } from "@fermikit/kernels";
import { checkpoint } from "../_controls.ts";
import { copy } from "../elementwise/copy.ts";
import { columnNorms } from "../elementwise/norms.ts";
import { scaleColumns } from "../elementwise/scale.ts";
import { SingularMatrixError } from "../errors.ts";
import { onOwner } from "../exchange/_collect.ts";
import { evenSteps, ownedSteps, panelWidth } from "../exchange/_panels.ts";
import { swapLines } from "../exchange/_swaps.ts";
import { checkFinite } from "../matrix/_checks.ts";
import { isSerial, lines } from "../matrix/_parts.ts";
import { inDouble } from "../matrix/_precision.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import { roundingOf } from "./_pivots.ts";
import { backwardSteps, loadReflectors, reflect } from "./_reflectors.ts";

/** A P = Q R, with Q a product of Householder reflectors as in LAPACK. */
export interface QrFactors {
  /** R, whose diagonal is real, and below it the reflectors' vectors. */
  readonly factors: DenseMatrix;
  /** The reflectors' factors on all ranks, with complex numbers interleaved. */
  readonly tau: Float64Array;
  /** Column j of Q R is column `order[j]` of A. */
  readonly order: Int32Array;
}

/** Options of {@link qrInPlace}. */
export interface QrOptions extends RunControls {
  /** Takes the longest remaining column next, so that R's diagonal falls and reveals the rank. */
  readonly pivoting?: boolean;
}

/** Options of {@link gramSchmidtInPlace}. */
export interface GramSchmidtOptions extends RunControls {
  /** Whether columns end up with length 1, as by default, or keep their orthogonal part's. */
  readonly normalize?: boolean;
}

/**
 * Replaces a matrix of any shape by its QR factors.
 *
 * @example
 * ```ts
 * import { DenseMatrix, explicitQ, multiply, qrInPlace, upperFactor } from "@fermikit/dense-fm";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const qr = qrInPlace(DenseMatrix.from([[3, 1], [4, 2], [0, 5]]));
 * assertAlmostEquals(multiply(explicitQ(qr), upperFactor(qr)).get(2, 1).re, 5);
 * ```
 */
export function qrInPlace(A: DenseMatrix, options: QrOptions = {}): QrFactors {
  checkFinite("take the QR factors", A);
  const count = Math.min(A.rows, A.columns), width = scalarWidth(A.scalar);
  const tau = new Float64Array(width * count);
  const order = Int32Array.from({ length: A.columns }, (_, column) => column);
  inDouble(A, (A) => {
    if (isSerial(A) && !options.pivoting) return A.kernels.geqrf(A.local, tau);
    const steps = options.pivoting
      ? evenSteps(count, 1)
      : ownedSteps(A.columnMap, Math.min(64, panelWidth(A)), count);
    for (const step of steps) {
      const { start, end } = step, rows = lines(A, "rows", start);
      if (options.pivoting) bringLongestForward(A, start, order);
      const panel = lines(rows, "columns", start, end), rest = lines(rows, "columns", end);
      const factors = tau.subarray(width * start, width * end);
      onOwner(panel, (whole) => A.kernels.geqrf(whole, factors), "left");
      A.grid.communicator.broadcast(factors, panel.ownerOf(0, 0));
      if (rest.columns > 0) reflect(loadReflectors(A, tau, step, rest), rest, "adjoint");
      checkpoint(options, "QR factorization", end, count);
    }
  });
  return { factors: A, tau, order };
}

/** The first columns of Q as a new matrix: by default as many as R has rows, at most all. */
export function explicitQ(qr: QrFactors, options: { readonly columns?: number } = {}): DenseMatrix {
  const { factors, tau } = qr, reflectors = Math.min(factors.rows, factors.columns);
  const { columns = reflectors } = options;
  if (columns > factors.rows) {
    throw new RangeError(`Cannot form ${columns} columns of Q: ask for ${factors.rows} at most`);
  }
  const Q = factors.like({ columns }), count = Math.min(columns, reflectors);
  copy(lines(factors, "columns", 0, count), lines(Q, "columns", 0, count));
  inDouble(Q, (Q) => expandReflectors(Q, tau, count));
  return Q;
}

/** R as a new matrix, with as many rows as there are reflectors. */
export function upperFactor({ factors }: QrFactors): DenseMatrix {
  const rows = Math.min(factors.rows, factors.columns), R = factors.like({ rows });
  copy(factors.view({ rows }), R, { triangle: "upper" });
  return R;
}

/**
 * Makes each column orthogonal to those before it. The result is that of the Gram-Schmidt process,
 * but is reached by reflectors, which keep it orthogonal to rounding for any condition number.
 *
 * @throws {SingularMatrixError} With the index of a column that depends on those before it.
 */
export function gramSchmidtInPlace(A: DenseMatrix, options: GramSchmidtOptions = {}): void {
  inDouble(A, (A) => {
    const lengths = columnNorms(A), width = scalarWidth(A.scalar);
    const { tau } = qrInPlace(A, { ...options, pivoting: false });
    const R = A.diagonal().filter((_, at) => at % width === 0);
    const lost = lengths.findIndex((length, j) => !(Math.abs(R[j]) > roundingOf(A.rows) * length));
    if (lost >= 0) throw new SingularMatrixError(lost);
    expandReflectors(A, tau, A.columns);
    scaleColumns(A, options.normalize === false ? R : R.map(Math.sign));
  });
}

/** Replaces `count` reflectors in Q's first columns by the columns of their product. */
function expandReflectors(Q: DenseMatrix, tau: Float64Array, count: number): void {
  const setToIdentity = (start: number, end: number) => {
    const columns = lines(Q, "columns", start, end).fill(0);
    lines(columns, "rows", start, end).fill(0, { diagonal: 1 });
  };
  setToIdentity(count, Q.columns);
  for (const step of backwardSteps(count, panelWidth(Q))) {
    const rest = Q.view({ row: step.start, column: step.start });
    const reflectors = loadReflectors(Q, tau, step, rest);
    setToIdentity(step.start, step.end);
    reflect(reflectors, rest, "none");
  }
}

/** The norms are taken anew at each step, since downdated ones lose their digits. */
function bringLongestForward(A: DenseMatrix, start: number, order: Int32Array): void {
  const norms = columnNorms(A.view({ row: start, column: start }));
  const longest = norms.reduce((best, norm, j) => norm > norms[best] ? j : best, 0);
  swapLines(lines(A, "columns", start), "columns", Int32Array.of(longest));
  [order[start], order[start + longest]] = [order[start + longest], order[start]];
}
