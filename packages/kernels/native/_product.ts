// BLAS has no standard product for one triangle of the result, so it is cut into rectangles.

import type { Part } from "../_backend.ts";
import { Scratch } from "../_scratch.ts";
import { cutOf } from "../algorithms/halves.ts";
import type { Operation } from "../kernels.ts";
import { merge } from "../loops/entrywise.ts";
import { type Coefficient, scalarWidth } from "../scalar.ts";
import { subview, type View } from "../view.ts";
import type { Blas } from "./_blas.ts";

/** Squares on the diagonal up to this order are computed whole, and half is thrown away. */
const SMALL_SQUARE = 32;

const square = /* @__PURE__ */ new Scratch();

/** That part of C = α op(A) op(B) + β C. */
export function partialProduct(
  blas: Blas,
  part: Part,
  opA: Operation,
  opB: Operation,
  alpha: Coefficient,
  A: View,
  B: View,
  beta: Coefficient,
  C: View,
): void {
  const size = Math.min(C.rows, C.columns);
  onDiagonal(0, size);
  offDiagonal(0, size, (part === "lower" ? C.rows : C.columns) - size);

  function onDiagonal(first: number, count: number): void {
    if (count <= SMALL_SQUARE) {
      const S = square.take(count, count, C.scalar), block = subview(C, first, first, count, count);
      multiply(first, first, 0, S);
      return merge(part, 0, S.data, 0, count * scalarWidth(C.scalar), beta, block);
    }
    const cut = cutOf(count);
    onDiagonal(first, cut);
    offDiagonal(first, cut, count - cut);
    onDiagonal(first + cut, count - cut);
  }

  /** The `rest` rows below, or columns beside, a square on the diagonal. */
  function offDiagonal(first: number, count: number, rest: number): void {
    if (rest === 0) return;
    const next = first + count;
    if (part === "lower") multiply(next, first, beta, subview(C, next, first, rest, count));
    else multiply(first, next, beta, subview(C, first, next, count, rest));
  }

  function multiply(row: number, column: number, factor: Coefficient, block: View): void {
    const left = lines(A, opA === "none", row, block.rows);
    const right = lines(B, opB !== "none", column, block.columns);
    blas.gemm(opA, opB, alpha, left, right, factor, block);
  }
}

function lines(A: View, areRows: boolean, first: number, count: number): View {
  return areRows ? subview(A, first, 0, count, A.columns) : subview(A, 0, first, A.rows, count);
}
