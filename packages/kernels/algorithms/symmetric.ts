import { Scratch } from "../_scratch.ts";
import type { Kernels, Operation, Side, Symmetry, Triangle } from "../kernels.ts";
import { merge } from "../loops/entrywise.ts";
import { type Coefficient, scalarWidth } from "../scalar.ts";
import type { View } from "../view.ts";
import { splitColumns, splitRows, splitTriangle } from "./halves.ts";

/** Diagonal blocks up to this order are written out in full. */
const SMALL_BLOCK = 128;

const full = /* @__PURE__ */ new Scratch();

/** C = α A B + β C or α B A + β C, where one triangle stands for A. */
export function multiplySymmetric(
  kernels: Kernels,
  side: Side,
  triangle: Triangle,
  symmetry: Symmetry,
  alpha: Coefficient,
  A: View,
  B: View,
  beta: Coefficient,
  C: View,
): void {
  const left = side === "left", mirror = symmetry === "hermitian" ? "adjoint" : "transpose";
  const multiply = (op: Operation, M: View, X: View, factor: Coefficient, Y: View): void => {
    if (left) kernels.gemm(op, "none", alpha, M, X, factor, Y);
    else kernels.gemm("none", op, alpha, X, M, factor, Y);
  };
  if (A.rows <= SMALL_BLOCK) {
    const F = full.take(A.rows, A.rows, A.scalar), width = scalarWidth(A.scalar);
    kernels.copy(mirror, A, F);
    merge(triangle, 0, A.data, A.offset * width, A.stride * width, 0, F);
    if (width === 2 && symmetry === "hermitian") {
      for (let j = 0; j < A.rows; j++) F.data[2 * j * (A.rows + 1) + 1] = 0;
    }
    return multiply("none", F, B, beta, C);
  }
  const [A1, between, A2] = splitTriangle(triangle, A), split = left ? splitRows : splitColumns;
  const [B1, B2] = split(B, A1.rows), [C1, C2] = split(C, A1.rows);
  multiplySymmetric(kernels, side, triangle, symmetry, alpha, A1, B1, beta, C1);
  multiplySymmetric(kernels, side, triangle, symmetry, alpha, A2, B2, beta, C2);
  const forward = left === (triangle === "lower");
  multiply(forward ? "none" : mirror, between, B1, 1, C2);
  multiply(forward ? mirror : "none", between, B2, 1, C1);
}
