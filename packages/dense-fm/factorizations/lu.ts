import type { RunControls } from "@fermikit/blacs-grid";
import type { Complex, Operation } from "@fermikit/kernels";
import { SingularMatrixError } from "../errors.ts";
import { swapLines } from "../exchange/_swaps.ts";
import * as checks from "../matrix/_checks.ts";
import { isSerial } from "../matrix/_parts.ts";
import { asDouble, inDouble } from "../matrix/_precision.ts";
import { DenseMatrix } from "../matrix/dense_matrix.ts";
import { sweep } from "../products/_sweep.ts";
import { invertTriangular } from "../products/triangular.ts";
import { lostLuPivot } from "./_pivots.ts";
import { factorLu } from "./_right_looking.ts";
import { multiplyFactors } from "./_triangle_product.ts";

/** P A = L U. */
export interface LuFactors {
  /** U, and below its diagonal the unit triangular L. */
  readonly factors: DenseMatrix;
  /** On all ranks: step k swapped row k with row `pivots[k]`. */
  readonly pivots: Int32Array;
}

/** A determinant that cannot overflow: phase · exp(logMagnitude). */
export interface LogDeterminant {
  /** ln |det A|; −∞ at a pivot of exactly 0. */
  readonly logMagnitude: number;
  /** det A / |det A|, the sign for a real matrix; 0 at a pivot of exactly 0. */
  readonly phase: Complex;
}

/**
 * Replaces a square matrix by its LU factors, with partial pivoting.
 *
 * @throws {SingularMatrixError} With the index of the pivot, on every rank.
 */
export function luInPlace(A: DenseMatrix, controls: RunControls = {}): LuFactors {
  const pivots = inDouble(A, (A) => {
    const { pivots } = factor(A, controls), lost = lostLuPivot(A);
    if (lost >= 0) throw new SingularMatrixError(lost);
    return pivots;
  });
  return { factors: A, pivots };
}

/** B ← op(A)⁻¹ B, from the factors of A. */
export function solveLu(
  lu: LuFactors,
  B: DenseMatrix,
  options: { readonly operation?: Operation } = {},
): void {
  const { operation = "none" } = options;
  checks.checkChoices({ operation });
  checkSystem(lu.factors, B);
  const LU = asDouble(lu.factors);
  inDouble(B, (B) => {
    const withL = () => sweep("trsm", LU, B, { operation, diagonal: "unit" });
    const withU = () => sweep("trsm", LU, B, { operation, triangle: "upper" });
    if (operation === "none") {
      swapLines(B, "rows", lu.pivots);
      withL();
      withU();
    } else {
      withU();
      withL();
      swapLines(B, "rows", lu.pivots, "backward");
    }
  });
}

/**
 * B ← A⁻¹ B. A is replaced by its factors, which are returned for more solves or the determinant.
 *
 * @throws {SingularMatrixError} With the index of the pivot, on every rank.
 *
 * @example
 * ```ts
 * import { DenseMatrix, determinant, solveInPlace } from "@fermikit/dense-fm";
 * import { assertEquals } from "@std/assert";
 *
 * const B = DenseMatrix.from([[6], [4]]);
 * const lu = solveInPlace(DenseMatrix.from([[0, 2], [4, 0]]), B);
 * assertEquals([...B.toColumnMajor()], [1, 3]);
 * assertEquals(determinant(lu).re, -8);
 * ```
 */
export function solveInPlace(A: DenseMatrix, B: DenseMatrix, controls?: RunControls): LuFactors {
  checkSystem(A, B);
  const lu = luInPlace(A, controls);
  solveLu(lu, B);
  return lu;
}

/**
 * A ← A⁻¹. Returns the determinant that A had, which costs nothing more.
 *
 * @throws {SingularMatrixError} With the index of the pivot, on every rank.
 */
export function invertInPlace(A: DenseMatrix, controls?: RunControls): LogDeterminant {
  return inDouble(A, (A) => {
    const lu = luInPlace(A, controls), determinant = logDeterminant(lu);
    // A⁻¹ = U⁻¹ L⁻¹ P
    invertTriangular(A, { triangle: "upper" });
    invertTriangular(A, { unitDiagonal: true });
    multiplyFactors(A, "lu");
    swapLines(A, "columns", lu.pivots, "backward");
    return determinant;
  });
}

/**
 * A⁻¹, as a new matrix.
 *
 * @throws {SingularMatrixError} With the index of the pivot, on every rank.
 */
export function inverse(A: DenseMatrix, controls?: RunControls): DenseMatrix {
  const result = A.clone();
  invertInPlace(result, controls);
  return result;
}

/** The determinant from LU factors, or of a matrix, which is kept and may be singular. */
export function determinant(A: DenseMatrix | LuFactors): Complex {
  const { re, im, exponent } = scaledDeterminant(A);
  const unscaled = (part: number) => part && timesPowerOfTwo(part, exponent);
  return { re: unscaled(re), im: unscaled(im) };
}

/** The logarithm and phase of {@link determinant}, for matrices whose determinant overflows. */
export function logDeterminant(A: DenseMatrix | LuFactors): LogDeterminant {
  const { re, im, exponent } = scaledDeterminant(A), size = Math.hypot(re, im);
  return {
    logMagnitude: Math.log(size) + exponent * Math.LN2,
    phase: size === 0 ? { re: 0, im: 0 } : { re: re / size, im: im / size },
  };
}

/** (re + i im) · 2^exponent. */
function scaledDeterminant(A: DenseMatrix | LuFactors): Complex & { exponent: number } {
  const { factors, pivots } = A instanceof DenseMatrix
    ? factor(A.precision === "double" ? A.clone() : asDouble(A), {})
    : A;
  const diagonal = factors.diagonal(), complex = factors.scalar === "complex";
  let re = 1, im = 0, exponent = 0;
  for (let k = 0; k < pivots.length; k++) {
    const sign = pivots[k] === k ? 1 : -1;
    let x = sign * diagonal[complex ? 2 * k : k], y = complex ? sign * diagonal[2 * k + 1] : 0;
    if (x === 0 && y === 0) return { re: 0, im: 0, exponent: 0 };
    const shift = Math.round(Math.log2(Math.hypot(x, y)) + Math.log2(Math.hypot(re, im)));
    [x, y] = [timesPowerOfTwo(x, -shift), timesPowerOfTwo(y, -shift)];
    [re, im] = [re * x - im * y, re * y + im * x];
    exponent += shift;
  }
  return { re, im, exponent };
}

function timesPowerOfTwo(value: number, exponent: number): number {
  return value * 2 ** (exponent >> 1) * 2 ** (exponent - (exponent >> 1));
}

function factor(A: DenseMatrix, controls: RunControls): LuFactors {
  checks.checkSquare("take the LU factors", A);
  checks.checkFinite("take the LU factors", A);
  const pivots = new Int32Array(A.rows);
  if (isSerial(A)) A.kernels.getrf(A.local, pivots);
  else factorLu(A, pivots, controls);
  return { factors: A, pivots };
}

function checkSystem(A: DenseMatrix, B: DenseMatrix): void {
  checks.checkCompatible("solve", A, B);
  checks.checkApart("solve", A, B);
  if (A.rows !== B.rows) checks.refusePair("solve", A, B, `the second must have ${A.rows} rows`);
}
