import { type Coefficient, type Diagonal, type Operation, scalarWidth } from "@fermikit/kernels";
import type { Side, Triangle } from "@fermikit/kernels";
import { SingularMatrixError } from "../errors.ts";
import { onOwner } from "../exchange/_collect.ts";
import { panelWidth } from "../exchange/_panels.ts";
import { checkApart, checkChoices, checkCompatible } from "../matrix/_checks.ts";
import { checkSquare, refusePair } from "../matrix/_checks.ts";
import { coefficientFor } from "../matrix/_entries.ts";
import { isSerial, mixedAxis, quadrants } from "../matrix/_parts.ts";
import { asDouble, inDouble } from "../matrix/_precision.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import { type Sweep, sweep } from "./_sweep.ts";

/** Which entries of a matrix make up a triangular one. The others are neither read nor written. */
export interface TriangleOptions {
  /** The lower by default. */
  readonly triangle?: Triangle;
  /** Takes the diagonal to be 1. */
  readonly unitDiagonal?: boolean;
}

/** Options of {@link solveTriangular} and {@link multiplyTriangular}. */
export interface TriangularOptions extends TriangleOptions {
  /** The side of B on which T stands, the left by default. */
  readonly side?: Side;
  /** What is done to T. */
  readonly operation?: Operation;
  /** A factor for the result, 1 by default. */
  readonly alpha?: Coefficient;
}

/**
 * B ← α op(T)⁻¹ B, or α B op(T)⁻¹.
 *
 * @throws {SingularMatrixError} For a zero on T's diagonal.
 *
 * @example
 * ```ts
 * import { DenseMatrix, solveTriangular } from "@fermikit/dense-fm";
 * import { assertEquals } from "@std/assert";
 *
 * const B = DenseMatrix.from([[2], [9]]);
 * solveTriangular(DenseMatrix.from([[2, 0], [1, 4]]), B);
 * assertEquals([...B.toColumnMajor()], [1, 2]);
 * ```
 */
export function solveTriangular(
  T: DenseMatrix,
  B: DenseMatrix,
  options: TriangularOptions = {},
): void {
  const how = checkedSweep("solve with a triangular matrix", T, B, options);
  if (!options.unitDiagonal) checkDiagonal(T);
  inDouble(B, (B) => sweep("trsm", asDouble(T), B, how));
}

/** B ← α op(T) B, or α B op(T). */
export function multiplyTriangular(
  T: DenseMatrix,
  B: DenseMatrix,
  options: TriangularOptions = {},
): void {
  const how = checkedSweep("multiply by a triangular matrix", T, B, options);
  inDouble(B, (B) => sweep("trmm", asDouble(T), B, how));
}

/**
 * T ← T⁻¹.
 *
 * @throws {SingularMatrixError} For a zero on the diagonal.
 */
export function invertTriangular(T: DenseMatrix, options: TriangleOptions = {}): void {
  const { triangle = "lower", unitDiagonal } = options;
  checkChoices({ triangle });
  checkSquare("invert a triangular matrix", T);
  if (!unitDiagonal) checkDiagonal(T);
  if (T.rows > 0) {
    inDouble(T, (T) => invertByHalves(T, triangle, unitDiagonal ? "unit" : "general"));
  }
}

function invertByHalves(T: DenseMatrix, triangle: Triangle, diagonal: Diagonal): void {
  if (isSerial(T) || T.rows <= panelWidth(T)) {
    return void onOwner(T, (whole) => T.kernels.trtri(triangle, diagonal, whole));
  }
  // For the lower triangle, T₂₁ ← −T₂₂⁻¹ T₂₁ T₁₁⁻¹
  const { first, below, right, second } = quadrants(T);
  const [off, onLeft, onRight] = triangle === "lower"
    ? [below, second, first]
    : [right, first, second];
  sweep("trsm", onLeft, off, { triangle, diagonal, alpha: -1 });
  sweep("trsm", onRight, off, { triangle, diagonal, side: "right" });
  invertByHalves(first, triangle, diagonal);
  invertByHalves(second, triangle, diagonal);
}

function checkDiagonal(T: DenseMatrix): void {
  const diagonal = T.diagonal(), width = scalarWidth(T.scalar);
  for (let k = 0; k < T.rows; k++) {
    const vanishes = diagonal[width * k] === 0 && diagonal[width * k + width - 1] === 0;
    if (vanishes) throw new SingularMatrixError(k);
  }
}

function checkedSweep(
  action: string,
  T: DenseMatrix,
  B: DenseMatrix,
  options: TriangularOptions,
): Sweep {
  const { side = "left", triangle, operation, unitDiagonal, alpha = 1 } = options;
  checkChoices({ side, triangle, operation });
  checkSquare(action, T);
  checkCompatible(action, T, B);
  checkApart(action, T, B);
  coefficientFor(B, alpha);
  const axis = mixedAxis(side);
  if (B[axis] !== T.rows) refusePair(action, T, B, `the second must have ${T.rows} ${axis}`);
  return { side, triangle, operation, diagonal: unitDiagonal ? "unit" : "general", alpha };
}
