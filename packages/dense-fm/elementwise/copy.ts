import type { Coefficient, Operation, Symmetry, Triangle } from "@fermikit/kernels";
import { evenSteps, panelWidth } from "../exchange/_panels.ts";
import * as checks from "../matrix/_checks.ts";
import { coefficientFor, forDiagonal } from "../matrix/_entries.ts";
import { aligned, diagonalBlock, overlap } from "../matrix/_parts.ts";
import { copyLocalTriangle, otherTriangle } from "../matrix/_triangle.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import { redistribute } from "./_redistribute.ts";

/** Options of {@link copy}. */
export interface CopyOptions {
  /** What is done to the source on the way. */
  readonly operation?: Operation;
  /** Overwrites only this triangle of the target, with its diagonal. */
  readonly triangle?: Triangle;
}

/** Options of {@link add}. */
export interface AddOptions {
  /** The factor of the first matrix, 1 by default. At 0 that matrix is not read. */
  readonly alpha?: Coefficient;
  /** The factor of the second matrix, 1 by default. */
  readonly beta?: Coefficient;
  /** What is done to the second matrix. */
  readonly operation?: Operation;
}

/** Options of {@link mirrorTriangle}. */
export interface MirrorOptions {
  /** The triangle that is kept, the lower by default. */
  readonly triangle?: Triangle;
  /** Hermitian by default, which also makes the diagonal real. */
  readonly symmetry?: Symmetry;
}

/**
 * Copies between matrices or views of one grid, in any layouts and precisions. A real source may
 * go into a complex target.
 *
 * @example Copy a column
 * ```ts
 * import { copy, DenseMatrix } from "@fermikit/dense-fm";
 * import { assertEquals } from "@std/assert";
 *
 * const A = DenseMatrix.from([[1, 2], [3, 4]]);
 * copy(A.view({ columns: 1 }), A.view({ column: 1 }));
 * assertEquals([...A.toColumnMajor()], [1, 3, 1, 3]);
 * ```
 */
export function copy(source: DenseMatrix, target: DenseMatrix, options: CopyOptions = {}): void {
  const { operation = "none", triangle } = options;
  checks.checkChoices({ triangle });
  checkTransfer("copy", source, target, operation);
  if (!triangle) return redistribute(source, target, operation);
  if (overlap(source, target)) source = source.clone();
  copyTriangle(source, target, operation, triangle, true);
}

/**
 * A ← α A + β op(B), for matrices or views of one grid in any layouts. A real B may be added to a
 * complex A.
 */
export function add(A: DenseMatrix, B: DenseMatrix, options: AddOptions = {}): void {
  const { alpha = 1, beta = 1, operation = "none" } = options;
  checkTransfer("add", B, A, operation);
  for (const factor of [alpha, beta]) coefficientFor(A, factor);
  redistribute(B, A, operation, beta, alpha);
}

/** Aᵀ, as a new matrix. */
export function transpose(A: DenseMatrix): DenseMatrix {
  return flipped(A, "transpose");
}

/** A†, the conjugate transpose, as a new matrix. */
export function adjoint(A: DenseMatrix): DenseMatrix {
  return flipped(A, "adjoint");
}

/** Completes a Hermitian or symmetric matrix from one of its triangles. */
export function mirrorTriangle(A: DenseMatrix, options: MirrorOptions = {}): void {
  const { triangle = "lower", symmetry = "hermitian" } = options;
  checks.checkChoices({ triangle, symmetry });
  checks.checkSquare("mirror a triangle", A);
  copyTriangle(
    A,
    A,
    symmetry === "hermitian" ? "adjoint" : "transpose",
    otherTriangle(triangle),
    false,
  );
  if (symmetry === "hermitian") makeDiagonalReal(A);
}

/** Drops the imaginary parts that rounding leaves on the diagonal of a Hermitian matrix. */
export function makeDiagonalReal(A: DenseMatrix): void {
  if (A.scalar === "complex") forDiagonal(A, (_, at) => A.data[at + 1] = 0);
}

function flipped(A: DenseMatrix, operation: Operation): DenseMatrix {
  const result = A.like({ rows: A.columns, columns: A.rows });
  redistribute(A, result, operation);
  return result;
}

function copyTriangle(
  source: DenseMatrix,
  target: DenseMatrix,
  operation: Operation,
  triangle: Triangle,
  diagonal: boolean,
): void {
  if (operation === "none" && source.scalar === target.scalar && aligned(source, target)) {
    return copyLocalTriangle(source, target, triangle, diagonal);
  }
  const copyRectangle = (row: number, column: number, rows: number, columns: number) => {
    const from = operation === "none"
      ? source.view({ row, column, rows, columns })
      : source.view({ row: column, column: row, rows: columns, columns: rows });
    redistribute(from, target.view({ row, column, rows, columns }), operation);
  };
  const size = Math.min(target.rows, target.columns);
  for (const { start, end } of evenSteps(size, Math.max(32, panelWidth(target)))) {
    const square = diagonalBlock(target, start, end), image = square.like();
    redistribute(diagonalBlock(source, start, end), image, operation);
    copyLocalTriangle(image, square, triangle, diagonal);
    if (triangle === "lower") copyRectangle(end, start, target.rows - end, end - start);
    else copyRectangle(start, end, end - start, target.columns - end);
  }
}

function checkTransfer(
  action: string,
  source: DenseMatrix,
  target: DenseMatrix,
  operation: Operation,
): void {
  checks.checkChoices({ operation });
  checks.checkSameGrid(action, source, target);
  checks.checkSameSize(action, source, target, operation);
  if (source.scalar === "complex" && target.scalar === "real") {
    checks.refusePair(action, source, target, "take the real part first");
  }
}
