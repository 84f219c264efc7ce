import type { Coefficient, Operation, Side, Symmetry, Triangle } from "@fermikit/kernels";
import { makeDiagonalReal } from "../elementwise/copy.ts";
import { checkApart, checkChoices, checkCompatible } from "../matrix/_checks.ts";
import { checkSquare, refusePair } from "../matrix/_checks.ts";
import { coefficientFor } from "../matrix/_entries.ts";
import { storedAxis } from "../matrix/_parts.ts";
import { asDouble, inDouble } from "../matrix/_precision.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import { summa } from "./_summa.ts";
import { symmetricProduct } from "./_symmetric.ts";

/** How a product goes into its result: into ← α · product + β · into. */
export interface Accumulation {
  /** 1 by default. */
  readonly alpha?: Coefficient;
  /** 0 by default, at which `into` is not read. */
  readonly beta?: Coefficient;
  /** The result, which shares no entries with the factors. By default a new matrix. */
  readonly into?: DenseMatrix;
}

/** Options of {@link multiply}. */
export interface MultiplyOptions extends Accumulation {
  /** What is done to the left factor. */
  readonly left?: Operation;
  /** What is done to the right factor. */
  readonly right?: Operation;
}

/** Options of {@link multiplySymmetric}. */
export interface MultiplySymmetricOptions extends Accumulation {
  /** The side on which the symmetric factor stands, the left by default. */
  readonly side?: Side;
  /** The triangle of it that is read, the lower by default. */
  readonly triangle?: Triangle;
  /** Hermitian by default. */
  readonly symmetry?: Symmetry;
}

/** Options of {@link rankUpdate}. */
export interface RankUpdateOptions {
  /** The triangle of C that is updated, the lower by default. The other is not touched. */
  readonly triangle?: Triangle;
  /** With `"none"`, the default, the product is A A†; otherwise it is A† A. */
  readonly operation?: Operation;
  /** Hermitian by default; `"symmetric"` takes Aᵀ in place of A†. */
  readonly symmetry?: Symmetry;
  /** The factor of the product, 1 by default. */
  readonly alpha?: Coefficient;
  /** The factor of C, 1 by default. */
  readonly beta?: Coefficient;
}

/**
 * The product op(A) op(B) of matrices or views on one grid, in any layouts.
 *
 * @example
 * ```ts
 * import { DenseMatrix, multiply } from "@fermikit/dense-fm";
 * import { assertEquals } from "@std/assert";
 *
 * const A = DenseMatrix.from([[1, 2], [3, 4]]);
 * assertEquals([...multiply(A, A, { left: "transpose" }).toColumnMajor()], [10, 14, 14, 20]);
 * ```
 */
export function multiply(
  A: DenseMatrix,
  B: DenseMatrix,
  options: MultiplyOptions = {},
): DenseMatrix {
  const { left = "none", right = "none", alpha = 1, beta = 0 } = options;
  const C = resultOf(A, B, options);
  inDouble(C, (C) => summa(asDouble(A), asDouble(B), C, { left, right, alpha, beta }));
  return C;
}

/** The product A B, or B A, where A is Hermitian or symmetric and given by one triangle. */
export function multiplySymmetric(
  A: DenseMatrix,
  B: DenseMatrix,
  options: MultiplySymmetricOptions = {},
): DenseMatrix {
  const { side = "left", triangle = "lower", symmetry = "hermitian", alpha = 1, beta = 0 } =
    options;
  checkChoices({ side, triangle, symmetry });
  checkSquare("multiply by a symmetric matrix", A);
  const C = side === "left" ? resultOf(A, B, options) : resultOf(B, A, options);
  const product = { side, triangle, symmetry, alpha, beta };
  inDouble(C, (C) => symmetricProduct(asDouble(A), asDouble(B), C, product));
  return C;
}

/** C ← α A A† + β C in one triangle of C, for half the work of {@link multiply}. */
export function rankUpdate(C: DenseMatrix, A: DenseMatrix, options: RankUpdateOptions = {}): void {
  const { triangle = "lower", operation = "none", symmetry = "hermitian" } = options;
  const { alpha = 1, beta = 1 } = options;
  checkChoices({ triangle, operation, symmetry });
  const mirror = symmetry === "hermitian" ? "adjoint" : "transpose";
  const real = [alpha, beta].every((factor) => coefficientFor(C, factor).im === 0);
  const matches = operation === "none" || operation === mirror || A.scalar === "real";
  if (!matches || (symmetry === "hermitian" && !real)) {
    throw new RangeError(
      `Cannot keep the matrix ${symmetry}: a hermitian update takes "adjoint" and real factors, ` +
        `a symmetric one "transpose"`,
    );
  }
  const [left, right] = operation === "none"
    ? ["none", mirror] as const
    : [mirror, "none"] as const;
  resultOf(A, A, { left, right, into: C });
  const factor = asDouble(A);
  inDouble(C, (C) => summa(factor, factor, C, { left, right, alpha, beta, triangle }));
  if (symmetry === "hermitian") makeDiagonalReal(C);
}

/** Checks a product, and returns the matrix that takes it. */
function resultOf(A: DenseMatrix, B: DenseMatrix, options: MultiplyOptions): DenseMatrix {
  const { left = "none", right = "none", alpha = 1, beta = 0, into } = options;
  for (const operation of [left, right]) checkChoices({ operation });
  for (const factor of [alpha, beta]) coefficientFor(A, factor);
  checkCompatible("multiply", A, B);
  if (A[storedAxis("columns", left)] !== B[storedAxis("rows", right)]) {
    refusePair("multiply", A, B, `their inner sizes must agree after "${left}" and "${right}"`);
  }
  const rows = A[storedAxis("rows", left)], columns = B[storedAxis("columns", right)];
  if (!into) return A.like({ rows, columns });
  checkCompatible("multiply", A, into);
  if (into.rows !== rows || into.columns !== columns) {
    throw new RangeError(`Cannot multiply into a ${into}: give a ${rows}×${columns} one`);
  }
  for (const factor of [A, B]) checkApart("multiply", factor, into);
  return into;
}
