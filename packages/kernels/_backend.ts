import type { Diagonal, Kernels, Operation, Side, Triangle } from "./kernels.ts";
import type { Coefficient } from "./scalar.ts";
import type { View } from "./view.ts";

/** The entries of a matrix that an operation writes. */
export type Part = Triangle | "all";

/** A triangular solve or product, apart from its operands. */
export interface TriangularTask {
  readonly solve: boolean;
  readonly side: Side;
  readonly triangle: Triangle;
  readonly op: Operation;
  readonly diagonal: Diagonal;
}

/**
 * The few operations that a back end supplies; the algorithms build the rest on them. Operands
 * arrive checked and not empty. Factorizations are optional shortcuts.
 */
export interface Backend
  extends
    Pick<Kernels, "name" | "lapack" | "symm" | "gemv" | "hemv">,
    Partial<Pick<Kernels, "potrf" | "getrf" | "geqrf">> {
  /** What `laswp` does, when no pivot lies above its row. */
  laswp?(A: View, pivots: Int32Array, forward: boolean): void;

  /** That part of C = α op(A) op(B) + β C. */
  product(
    part: Part,
    opA: Operation,
    opB: Operation,
    alpha: Coefficient,
    A: View,
    B: View,
    beta: Coefficient,
    C: View,
  ): void;

  /** The largest order of A that `symm` and `triangular` should get. */
  readonly limits: { readonly symm: number; readonly trsm: number; readonly trmm: number };

  /** What `trsm` or `trmm` does. */
  triangular(task: TriangularTask, alpha: Coefficient, A: View, B: View): void;
}

/** The number of rows of op(A). */
export function rowsOf(op: Operation, A: View): number {
  return op === "none" ? A.rows : A.columns;
}

/** The number of columns of op(A). */
export function columnsOf(op: Operation, A: View): number {
  return op === "none" ? A.columns : A.rows;
}

/** The distance between the entries of a vector. */
export function stepOf(x: View): number {
  return x.columns === 1 ? 1 : x.stride;
}

/** The first row of a part in a column, where the diagonal crosses that column at `diagonal`. */
export function firstRow(part: Part, diagonal: number): number {
  return part === "lower" && diagonal > 0 ? diagonal : 0;
}

/** The row after its last one. */
export function endRow(part: Part, diagonal: number, rows: number): number {
  return part === "upper" && diagonal < rows ? diagonal + 1 : rows;
}
