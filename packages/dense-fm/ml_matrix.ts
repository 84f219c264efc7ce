/**
 * Conversion to and from ml-matrix, apart from the main entry so that it is loaded only on demand.
 *
 * @example
 * ```ts
 * import { inverse } from "@fermikit/dense-fm";
 * import { fromMlMatrix, toMlMatrix } from "@fermikit/dense-fm/ml-matrix";
 * import { assertEquals } from "@std/assert";
 * import { Matrix } from "ml-matrix";
 *
 * const A = fromMlMatrix(new Matrix([[1, 2], [0, 1]]));
 * assertEquals(toMlMatrix(inverse(A)).to2DArray(), [[1, -2], [0, 1]]);
 * ```
 *
 * @module
 */

import { type AbstractMatrix, Matrix } from "ml-matrix";
import { DenseMatrix } from "./matrix/dense_matrix.ts";
import type { MatrixOptions } from "./matrix/options.ts";

/** @internal Any matrix of ml-matrix, which documents it. */
type AnyMlMatrix = AbstractMatrix;
/** @internal Its plain matrix. */
type MlMatrix = Matrix;

/** A copy of a matrix that all ranks have, of which each keeps its share. */
export function fromMlMatrix(matrix: AnyMlMatrix, options?: MatrixOptions): DenseMatrix {
  return new DenseMatrix(matrix.rows, matrix.columns, options)
    .fillWith((row, column) => matrix.get(row, column));
}

/** A whole copy of a real matrix, on all ranks. */
export function toMlMatrix(A: DenseMatrix): MlMatrix {
  if (A.scalar === "complex") {
    throw new RangeError(
      `Cannot convert a ${A} to ml-matrix: convert its real and imaginary parts`,
    );
  }
  const data = A.toColumnMajor(), matrix = new Matrix(A.rows, A.columns);
  for (let row = 0; row < A.rows; row++) {
    for (let column = 0; column < A.columns; column++) {
      matrix.set(row, column, data[row + column * A.rows]);
    }
  }
  return matrix;
}
