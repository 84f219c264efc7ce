// Single precision is a way to store: operations work on a double copy of this rank's share.

import { copyLocal } from "./_entries.ts";
import type { DenseMatrix } from "./dense_matrix.ts";

/** The matrix itself, or a copy in double precision, for reading. */
export function asDouble(A: DenseMatrix): DenseMatrix {
  if (A.precision === "double") return A;
  const copy = A.like({ precision: "double" });
  copyLocal(A, copy);
  return copy;
}

/** Lets `change` overwrite the matrix in double precision. */
export function inDouble<T>(A: DenseMatrix, change: (A: DenseMatrix) => T): T {
  const copy = asDouble(A);
  const result = change(copy);
  if (copy !== A) copyLocal(copy, A);
  return result;
}
